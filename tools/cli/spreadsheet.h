// Rows of numbers, as people type them and as spreadsheets export them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

// Splits a row into at most `max_cells` cells, without their quotes. White space, semicolons and, if `at_commas`,
// commas separate the cells, and a # starts a new one. Empty cells are dropped.
std::vector<std::string_view> split_cells(std::string_view row, bool at_commas, std::size_t max_cells);

// Returns the number in a cell. It may have a decimal comma, or a typographic minus sign.
std::optional<double> cell_number(std::string_view cell);

// True for a cell such as 1,234 or 1.234, whose separator may mark the decimals or the thousands.
bool may_group_thousands(std::string_view cell);

// True for the common error values of spreadsheets, such as #DIV/0!, #WERT! or Err:502.
bool is_error_value(std::string_view cell);

// True for a cell with the form of an error value in any language, and for the ### of a column that is too narrow. A
// comment can have this form too.
bool resembles_error_value(std::string_view cell);

}  // namespace cli
