// Comments and surplus values in text PLY.
#include "io/ply/values.h"

namespace tessera::ply {
namespace {

std::size_t count_data_lines(std::string_view text) {
  std::size_t count = 0;
  for (Tokenizer tokens(text); !tokens.skip_comments().done(); tokens.line()) check_interrupt(count++);
  return count;
}

}  // namespace

ValueReader::ValueReader(std::string_view file, const Header& header)
    : file_(file), format_(header.format), at_(header.size), tokens_(file.substr(header.size)) {
  for (const Element& element : header.elements) rows_ += element.properties.empty() ? 0 : element.count;
}

double ValueReader::number_after_comments() {
  if (const auto value = tokens_.skip_comments().number()) return *value;
  throw ArgumentError(tokens_.done() ? "the file is cut short" : in_quotes(tokens_.peek()) + " is not a number");
}

// The first row that ends within a line decides the layout. What follows it is surplus only if each earlier row had a
// line of its own, and there are enough lines for the later rows.
void ValueReader::end_text_row() {
  ++rows_read_;
  const char* row_end = tokens_.position();
  Tokenizer ahead = tokens_;
  if (!Tokenizer(ahead.line()).skip_comments().done() && layout_ == Layout::unknown) {
    const bool line_per_row =
        count_data_lines({file_.data() + at_, row_end}) == rows_read_ && count_data_lines(file_.substr(at_)) >= rows_;
    layout_ = line_per_row ? Layout::line_per_row : Layout::free;
    if (!line_per_row) return;
    first_long_line_ = line_number_at(file_, row_end);
  }
  tokens_ = ahead;
}

bool ValueReader::done() const {
  return format_ == Header::text ? Tokenizer(tokens_).skip_comments().done() : Tokenizer(file_.substr(at_)).done();
}

std::string ValueReader::location() const {
  return format_ == Header::text ? text("line ", line_number_at(file_, tokens_.position())) : text("byte ", at_);
}

}  // namespace tessera::ply
