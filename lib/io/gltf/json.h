// Checked access to untrusted JSON. An unexpected value throws an `InvalidValue` that gives the value's JSON path.
#pragma once

#include <tessera/error.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "core/check.h"
#include "io/file.h"

namespace tessera::gltf {

class Json;

// The error for a fault in the file's content, unlike that for a limit.
class InvalidValue : public FileError {
 public:
  InvalidValue(const std::filesystem::path& model, const std::string& fault) : FileError(model, fault), fault_(fault) {}

  // The JSON path and the cause, without the file's name.
  [[nodiscard]] const std::string& fault() const { return fault_; }

 private:
  std::string fault_;
};

// A JSON value, which may be absent.
class Value {
 public:
  explicit operator bool() const { return node_ != nullptr; }

  // Returns a member of an object. Every member of an absent object is absent.
  Value operator[](const char* key) const;

  // Array access. An absent array is empty. Each access to an element calls `check_interrupt`, so that every loop over
  // the JSON can be interrupted.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] Value element(std::size_t index) const;
  [[nodiscard]] auto elements() const {
    return std::views::iota(std::size_t{0}, size()) |
           std::views::transform([array = *this](std::size_t index) { return array.element(index); });
  }

  // The overloads without a fallback throw if the value is absent.
  [[nodiscard]] double number() const;
  [[nodiscard]] double number(double fallback) const { return *this ? number() : fallback; }
  [[nodiscard]] std::uint64_t integer() const;  // 0 to 2^53
  [[nodiscard]] std::uint64_t integer(std::uint64_t fallback) const { return *this ? integer() : fallback; }
  [[nodiscard]] const std::string& string() const;
  [[nodiscard]] std::string string(const char* fallback) const { return *this ? string() : fallback; }
  [[nodiscard]] bool boolean() const;  // false if absent

  template <std::size_t Count>
  [[nodiscard]] std::array<double, Count> numbers(std::array<double, Count> fallback) const {
    if (!*this) return fallback;
    if (size() != Count) fail("must have ", Count, " numbers, but has ", size());
    for (std::size_t i = 0; i < Count; ++i) fallback[i] = element(i).number();
    return fallback;
  }

  // Treat this value as an index into the array `list`: return the checked index, or the element at that index.
  [[nodiscard]] std::size_t index_in(const Value& list) const;
  [[nodiscard]] Value lookup_in(const Value& list) const { return list.element(index_in(list)); }

  // For an array of objects: returns the index of the object named `wanted`, or else `wanted` parsed as an index.
  [[nodiscard]] std::size_t index_named(const std::string& wanted, const char* kind) const;

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... cause) const {
    fail_with(text(cause...));
  }

  // Runs `work`, and rethrows an `ArgumentError` as a `FileError` with this value's JSON path.
  template <class Work>
  auto with_error_context(const Work& work) const {
    try {
      return work();
    } catch (const ArgumentError& error) {
      fail(error.what());
    }
  }

 private:
  friend class Json;
  Value(const Json& json, const nlohmann::json* node, const nlohmann::json* parent, const char* key)
      : json_(&json), node_(node), parent_(parent), key_(key) {}

  [[nodiscard]] std::string path() const;
  [[noreturn]] void fail_with(const std::string& cause) const;
  [[noreturn]] void fail_expected(const char* kind) const;

  const Json* json_;
  const nlohmann::json* node_;
  const nlohmann::json* parent_;  // `parent_` and `key_` give the path of an absent value
  const char* key_;
};

class Json {
 public:
  Json(std::filesystem::path file, Bytes bytes, std::uint64_t nesting);
  ~Json();

  [[nodiscard]] Value root() const { return {*this, root_.get(), nullptr, ""}; }
  [[nodiscard]] const std::filesystem::path& file() const { return file_; }

 private:
  friend class Value;
  std::filesystem::path file_;
  std::unique_ptr<nlohmann::json> root_;
};

}  // namespace tessera::gltf
