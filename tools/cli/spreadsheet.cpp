#include "spreadsheet.h"

#include <algorithm>

#include "values.h"

namespace cli {
namespace {

// English comes first, and then German, French, Spanish, Italian, Portuguese, Dutch and Russian.
constexpr std::string_view error_values =
    " #DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #ERROR! #FIELD! #BLOCKED! #BUSY! #CONNECT! "
    "#UNKNOWN! #GETTING_DATA #NV #ZAHL! #BEZUG! #WERT! #NOM? #NUL! #NOMBRE! #VALEUR! #¡DIV/0! #N/D #¿NOMBRE? #¡NULO! "
    "#¡NUM! #¡REF! #¡VALOR! #NOME? #RIF! #VALORE! #NULO! #NÚM! #VALOR! #DEEL/0! #N/B #NAAM? #LEEG! #GETAL! #VERW! "
    "#WAARDE! #ДЕЛ/0! #Н/Д #ИМЯ? #ПУСТО! #ЧИСЛО! #ССЫЛКА! #ЗНАЧ! ";

constexpr std::string_view white_space = " \t\r\v\f", decimal_digits = "0123456789";

bool is_digits(std::string_view text) { return !text.empty() && text.find_first_not_of(decimal_digits) == text.npos; }

}  // namespace

std::vector<std::string_view> split_cells(std::string_view row, bool at_commas, std::size_t max_cells) {
  const std::string separators = std::string(white_space) + (at_commas ? ";," : ";"), ends = separators + '#';
  std::vector<std::string_view> cells;
  for (std::size_t at = row.find_first_not_of(separators); at != row.npos && cells.size() < max_cells;) {
    const std::size_t closing_quote = row[at] == '"' || row[at] == '\'' ? row.find(row[at], at + 1) : row.npos;
    const bool is_quoted = closing_quote != row.npos;
    const std::size_t end = is_quoted ? closing_quote : row.find_first_of(ends, row.find_first_not_of('#', at));
    const std::string_view cell = row.substr(0, end).substr(is_quoted ? at + 1 : at);
    if (!cell.empty()) cells.push_back(cell);
    at = row.find_first_not_of(separators, is_quoted ? end + 1 : end);
  }
  return cells;
}

std::optional<double> cell_number(std::string_view cell) {
  constexpr std::string_view minus_sign = "\xe2\x88\x92";  // U+2212
  std::string text =
      cell.starts_with(minus_sign) ? '-' + std::string(cell.substr(minus_sign.size())) : std::string(cell);
  std::ranges::replace(text, ',', '.');
  return to_number(text);
}

bool may_group_thousands(std::string_view cell) {
  cell.remove_prefix(std::min(cell.find_first_of(decimal_digits), cell.size()));
  const std::size_t mark = cell.find_first_of(",.");
  return mark <= 3 && cell[0] != '0' && cell.size() == mark + 4 && is_digits(cell.substr(mark + 1));
}

bool is_error_value(std::string_view cell) {
  if (cell.starts_with("Err:")) return is_digits(cell.substr(4));
  return cell.starts_with('#') && error_values.find(' ' + std::string(cell) + ' ') != error_values.npos;
}

bool resembles_error_value(std::string_view cell) {
  if (is_error_value(cell)) return true;
  if (!cell.starts_with('#')) return false;
  const std::string_view name = cell.substr(std::min(cell.find_first_not_of('#'), cell.size()));
  if (name.empty()) return cell.size() > 1;
  const auto is_lower_case = [](char c) { return c >= 'a' && c <= 'z'; };
  return !cell_number(name) && std::ranges::none_of(name, is_lower_case);
}

}  // namespace cli
