// The fields of the API's structs by their Python names, and conversions between the structs and dictionaries.
#pragma once

#include "arguments.h"

namespace tessera::python {

// A specialization has the name of the Python class, and `visit`, which calls its argument with the name and the member
// pointer of each field.
template <class T>
struct Fields;

#define TESSERA_FIELD(member) f(#member, &Struct::member)
#define TESSERA_FIELDS(Type, ...)                     \
  template <>                                         \
  struct Fields<Type> {                               \
    using Struct = Type;                              \
    static constexpr const char* class_name = #Type;  \
    static void visit(const auto& f) { __VA_ARGS__; } \
  }

template <class T>
concept Record = requires { Fields<T>::class_name; };

// Calls `f` with the name and the value of each keyword argument.
void for_each_keyword(const nb::dict& keywords, const auto& f) {
  for (const nb::handle item : keywords.items()) f(as<std::string>(item[0], "a keyword"), item[1]);
}

template <Record T>
void read(nb::handle value, const Name& name, T& result);

// An optional effect also takes True for its defaults, and False.
template <Record T>
void read(nb::handle value, const Name& name, std::optional<T>& result) {
  if (value.is_none() || value.is(Py_False)) return result.reset();
  result.emplace();
  if (!value.is(Py_True)) read(value, name, *result);
}

// Reads one field. Returns false if `T` has no field called `key`.
template <Record T>
bool read_field(T& result, std::string_view key, nb::handle value, const Name* parent = nullptr) {
  bool found = false;
  Fields<T>::visit([&](const char* field, auto member) {
    if (found || key != field) return;
    found = true;
    read(value, Name(field, parent), result.*member);
  });
  return found;
}

// Reads those of `keywords` that are fields of `T`.
template <Record T>
void read_fields(T& result, const nb::dict& keywords, const Name* parent = nullptr) {
  for_each_keyword(keywords, [&](const std::string& key, nb::handle value) { read_field(result, key, value, parent); });
}

template <Record T>
void read(nb::handle value, const Name& name, T& result) {
  if (!is_a(value, Fields<T>::class_name)) refuse_type(name, std::string("a tessera.") + Fields<T>::class_name, value);
  read_fields(result, nb::cast<nb::dict>(value.attr("__dict__")), &name);
}

template <Record T>
nb::dict write(const T& record) {
  nb::dict fields;
  Fields<T>::visit([&](const char* field, auto member) { fields[field] = write(record.*member); });
  return fields;
}

// Runs `work`. If it throws an `ArgumentError`, the message gets the name and the value of the keyword that gives the
// same error on its own. `check` validates a `T`, like `work`, but has no effect.
template <Record T>
auto naming_the_field(const T& record, const nb::dict& keywords, const auto& check, const auto& work) {
  std::string message, culprit;
  try {
    return work();
  } catch (const ArgumentError& error) {
    message = error.what();
  }
  Fields<T>::visit([&](const char* field, auto member) {
    if (!culprit.empty() || !keywords.contains(field)) return;
    T alone{};
    alone.*member = record.*member;
    try {
      check(alone);
    } catch (const ArgumentError& error) {
      if (error.what() == message) culprit = field;
    }
  });
  throw ArgumentError(culprit.empty() ? message : culprit + "=" + describe(keywords[culprit.c_str()]) + ": " + message);
}

}  // namespace tessera::python
