// Reads the values after the header of a PLY file in sequence, in any of PLY's three formats.
#pragma once

#include <bit>
#include <cmath>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "core/interrupt.h"
#include "io/ply/header.h"
#include "io/tokenizer.h"

namespace tessera::ply {

// The functions throw `ArgumentError` for bad data.
class ValueReader {
 public:
  ValueReader(std::string_view file, const Header& header);

  // Reads a scalar property, or all entries of a list property.
  void read(const Property& property, std::vector<double>& values) {
    values.clear();
    const double count = property.count_type.size > 0 ? next(property.count_type) : 1;
    require(count >= 0 && count == std::floor(count), "a list cannot have ", count, " entries");
    while (static_cast<double>(values.size()) < count) values.push_back(next(property.type));
  }

  // Ends a vertex, a face or another row. In text with a line for each row, it skips the rest of the line.
  void end_row() {
    if (format_ == Header::text && layout_ != Layout::free) end_text_row();
  }

  // True at the end of the data. Trailing comments, whitespace and zero bytes are ignored as padding.
  [[nodiscard]] bool done() const;

  [[nodiscard]] std::string location() const;

  // Returns the number of the first line that had more values than its row needs, or 0.
  [[nodiscard]] std::size_t first_long_line() const { return first_long_line_; }

 private:
  // Some writers of text put several rows on a line, or spread a row over several lines.
  enum class Layout { unknown, line_per_row, free };

  double next(Type type) {
    check_interrupt(values_read_++);
    if (format_ != Header::text) return next_binary(type);
    const std::optional<double> value = tokens_.number();
    return value ? *value : number_after_comments();
  }

  double next_binary(Type type) {
    const std::size_t left = file_.size() - at_;
    if (left < static_cast<std::size_t>(type.size)) throw ArgumentError("the file is cut short");

    // A fixed 8-byte load is faster than a variable-length one. The value is then moved to the word's high bytes.
    std::uint64_t word = 0;
    left >= 8 ? std::memcpy(&word, &file_[at_], 8) : std::memcpy(&word, &file_[at_], left);
    at_ += type.size;
    const int unused = 64 - 8 * type.size;
    word = format_ == Header::big_endian ? __builtin_bswap64(word) : word << unused;
    if (type.kind == Type::real)
      return type.size == 8 ? std::bit_cast<double>(word)
                            : std::bit_cast<float>(static_cast<std::uint32_t>(word >> 32));
    return type.kind == Type::unsigned_integer ? static_cast<double>(word >> unused)
                                               : static_cast<double>(static_cast<std::int64_t>(word) >> unused);
  }

  double number_after_comments();
  void end_text_row();

  std::string_view file_;
  Header::Format format_;
  std::size_t at_;  // In text, it stays at the start of the values.
  Tokenizer tokens_;
  Layout layout_ = Layout::unknown;
  std::size_t values_read_ = 0, rows_read_ = 0, rows_ = 0, first_long_line_ = 0;
};

}  // namespace tessera::ply
