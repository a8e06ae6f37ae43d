// Implements checked JSON access on top of nlohmann::json.
#include "io/gltf/json.h"

#include <cmath>
#include <iterator>
#include <nlohmann/json.hpp>
#include <optional>
#include <utility>

#include "core/interrupt.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera::gltf {
namespace {

// Finds the JSON path of a value by searching the tree. Values do not store their paths, since only error messages need
// them. The depth limit covers every value that the reader uses.
std::optional<std::string> path_to(const nlohmann::json* wanted, const nlohmann::json& node, int depth_left = 10) {
  if (&node == wanted) return "";
  if (depth_left == 0 || !node.is_structured()) return std::nullopt;
  check_interrupt();
  for (const auto& item : node.items()) {
    if (const auto rest = path_to(wanted, item.value(), depth_left - 1)) {
      return (node.is_array() ? "[" + item.key() + "]" : "." + item.key()) + *rest;
    }
  }
  return std::nullopt;
}

std::uint64_t deepest_nesting(std::string_view source) {
  std::uint64_t depth = 0, deepest = 0;
  bool in_string = false;
  for (std::size_t i = 0, steps = 0; i < source.size(); ++i) {
    check_interrupt(steps++);
    const char c = source[i];
    i += c == '\\' ? 1 : 0;
    in_string = in_string != (c == '"');
    if (!in_string && (c == '[' || c == '{')) deepest = std::max(deepest, ++depth);
    if (!in_string && (c == ']' || c == '}') && depth > 0) --depth;
  }
  return deepest;
}

// The parser's input, which checks for an interrupt as it is read.
struct InterruptibleIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  reference operator*() const { return *at; }
  InterruptibleIterator& operator++() {
    check_interrupt(reinterpret_cast<std::uintptr_t>(++at));
    return *this;
  }
  bool operator==(const InterruptibleIterator&) const = default;

  pointer at;
};

}  // namespace

Json::Json(std::filesystem::path file, Bytes bytes, std::uint64_t nesting) : file_(std::move(file)) {
  // Old exporters write names in a legacy code page, and pad the JSON with zero bytes.
  std::string_view source = Tokenizer(as_text(bytes)).rest();
  std::string converted;
  if (!is_utf8(source)) source = converted = as_utf8(source);
  if (deepest_nesting(source) > nesting)
    throw FileError(file_, text("the JSON is nested deeper than the limit of ", nesting));
  try {
    root_ = std::make_unique<nlohmann::json>(nlohmann::json::parse(
        InterruptibleIterator{source.data()}, InterruptibleIterator{source.data() + source.size()}));
  } catch (const nlohmann::json::exception& error) {
    // Strip the library's error code, and its "last read" excerpt, which can be megabytes long.
    std::string cause = error.what();
    cause = cause.substr(cause.find("] ") + 2, 300);
    throw FileError(file_, "the JSON is damaged: " + cause.substr(0, cause.find("; last read")));
  }
}

Json::~Json() = default;

Value Value::operator[](const char* key) const {
  if (!*this) return *this;
  if (!node_->is_object()) fail_expected("an object");
  const auto member = node_->find(key);
  return {*json_, member == node_->end() || member->is_null() ? nullptr : &*member, node_, key};
}

std::size_t Value::size() const {
  if (*this && !node_->is_array()) fail_expected("an array");
  return *this ? node_->size() : 0;
}

Value Value::element(std::size_t index) const {
  check_interrupt();
  return {*json_, &node_->at(index), nullptr, ""};
}

double Value::number() const {
  if (!*this || !node_->is_number()) fail_expected("a number");
  return node_->get<double>();
}

std::uint64_t Value::integer() const {
  const double value = number();
  if (value < 0 || value > 0x1p53 || value != std::floor(value))
    fail("must be a whole number, not negative, but is ", value);
  return static_cast<std::uint64_t>(value);
}

const std::string& Value::string() const {
  if (!*this || !node_->is_string()) fail_expected("a string");
  return node_->get_ref<const std::string&>();
}

bool Value::boolean() const {
  if (*this && !node_->is_boolean()) fail_expected("true or false");
  return *this && node_->get<bool>();
}

std::size_t Value::index_in(const Value& list) const {
  const std::uint64_t index = integer();
  if (index >= list.size()) fail("is ", index, ", but the length of ", list.path(), " is ", list.size());
  return index;
}

std::size_t Value::index_named(const std::string& wanted, const char* kind) const {
  std::string names;
  for (std::size_t i = 0; i < size(); ++i) {
    if (element(i)["name"].string("") == wanted) return i;
    if (i < 20) names += (i == 0 ? ": " : ", ") + in_quotes(element(i)["name"].string(""));
  }
  for (std::size_t i = 0; i < size(); ++i) {
    if (std::to_string(i) == wanted) return i;
  }
  fail("there is no ", kind, " with the name or number ", in_quotes(wanted), "; the file has ", size(), names);
}

std::string Value::path() const {
  const std::string path =
      *this ? path_to(node_, *json_->root_).value_or("") : path_to(parent_, *json_->root_).value_or("") + "." + key_;
  return path.empty() ? "the top level" : path.substr(1);
}

void Value::fail_expected(const char* kind) const {
  if (!*this) fail("is missing");
  fail("must be ", kind, ", but has the type ", node_->type_name());
}

void Value::fail_with(const std::string& cause) const { throw InvalidValue(json_->file(), path() + ": " + cause); }

}  // namespace tessera::gltf
