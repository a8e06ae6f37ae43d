// The `compare` subcommand, which measures the difference between two images.
#include <tessera/tessera.h>

#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "commands.h"
#include "input_files.h"
#include "values.h"

namespace cli {
namespace {

tessera::Image<tessera::Rgba8> load_compared(const std::string& file, const tessera::LoadOptions& options) {
  constexpr std::size_t bit_depth = 24, color_type = 25;  // byte offsets in a PNG file
  tessera::Image<tessera::Rgba8> image = tessera::load_image(file, options);
  std::string head(color_type + 1, '\0');
  std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
  if (!head.starts_with("\x89PNG") || head[bit_depth] != 16) return image;
  if (head[color_type] == 0)
    throw tessera::FileError(file, "16 bits of grey are data, and cannot be compared as a picture");
  print_warning(file + ": only the high 8 of its 16 bits are compared");
  return image;
}

std::string size_text(const tessera::Image<tessera::Rgba8>& image) {
  return std::to_string(image.size().width) + "x" + std::to_string(image.size().height);
}

}  // namespace

void compare(const Options& options) {
  const auto& [first_file, second_file, difference_file, min_psnr, max_differing, tolerance] = options.compare;
  InputFiles inputs;
  for (const std::string& file : {first_file, second_file}) inputs.add(file, "an image to compare");
  inputs.check_output(difference_file);
  const auto first = load_compared(first_file, options.load), second = load_compared(second_file, options.load);
  if (first.size() != second.size())
    throw tessera::FileError(second_file,
                             "is " + size_text(second) + ", but " + first_file + " is " + size_text(first));
  const tessera::Comparison result = tessera::compare(first, second, tolerance);
  if (!difference_file.empty()) tessera::save(result.difference, difference_file);

  const double percent = 100 * result.differing_share;
  if (options.json) {
    std::cout << nlohmann::ordered_json{{"psnr", result.psnr}, {"differing_percent", percent}} << '\n';
  } else {
    std::cout << "PSNR " << result.psnr << " dB; " << percent << "% of the pixels differ\n";
  }
  const std::string pair = first_file + " and " + second_file;
  if (min_psnr && result.psnr < *min_psnr) throw tessera::Error(pair + " differ by more than --min-psnr allows");
  if (max_differing && percent > *max_differing)
    throw tessera::Error(pair + " differ in more pixels than --max-differing allows");
  if (!min_psnr && !max_differing && percent > 0) throw tessera::Error(pair + " differ");
}

}  // namespace cli
