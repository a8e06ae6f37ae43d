// Validates output file names, and saves a frame's colour and AOVs.
#include "outputs.h"

#include <tessera/image_tools.h>
#include <tessera/io.h>

#include <array>
#include <filesystem>

#include "failure.h"
#include "values.h"

namespace cli {
namespace {

using namespace tessera;

std::string preview_name(const std::string& file) {
  return std::filesystem::path(file).replace_extension(".preview.png").string();
}

void save_16_bits(const Quantized& data, const std::string& file, const std::string& advice) {
  if (data.lost > 0)
    print_warning(file + ": " + std::to_string(data.lost) + " values do not fit 16 bits, and are written as 0; " +
                  advice);
  save(data.values, file);
}

void save_values(const Image<float>& depth, const std::string& file, const FileOptions& options) {
  if (extension(file) != ".png") return save(depth, file);
  save_16_bits(to_16_bits(depth, options.depth_scale), file, "change --depth-scale");
}

void save_values(const Image<std::uint32_t>& ids, const std::string& file, const FileOptions& /*options*/) {
  extension(file) == ".png" ? save_16_bits(to_16_bits(ids), file, "use .npy or .exr") : save(ids, file);
}

void save_values(const Image<RgbaFloat>& color, const std::string& file, const FileOptions& /*options*/) {
  extension(file) == ".png" ? save(preview_color(color), file) : save(color, file);
}

void save_values(const Image<XyzDouble>& positions, const std::string& file, const FileOptions& /*options*/) {
  constexpr double max_offset = 100;  // in diagonals of the visible bounds
  Bounds visible_bounds;
  for (const XyzDouble& position : positions.pixels()) {
    if (position != XyzDouble{}) visible_bounds.extend(Vec3(position.data()));
  }
  if (extension(file) == ".exr" && !visible_bounds.isEmpty() &&
      visible_bounds.center().norm() > max_offset * visible_bounds.diagonal().norm())
    print_warning(file + ": floats lose detail this far from the origin; use .npy");
  save(positions, file);
}

void save_values(const auto& image, const std::string& file, const FileOptions& /*options*/) { save(image, file); }

template <auto Member, auto Preview>
void save_aov(const Frame& frame, const std::string& file, const FileOptions& options) {
  save_values(frame.*Member, file, options);
  if (options.previews) save(Preview(frame.*Member), preview_name(file));
}

void save_warped_depth(const Frame& frame, const std::string& file, const FileOptions& /*options*/) {
  extension(file) == ".png" ? save(preview_depth(frame.warped_depth), file) : save(frame.warped_depth, file);
}

void save_color(const Frame& frame, const std::string& file, const FileOptions& /*options*/) {
  frame.color.empty() ? save(frame.linear, file) : save(frame.color, file);
}

void save_sampled(const Frame& frame, const std::string& file, const FileOptions& /*options*/) {
  save(frame.sampled, file);
}

constexpr std::array<OutputKind, 15> kinds{
    {{color_option, ".png .jpg .jpeg .webp .gif .exr .hdr .npy",
      "the colour image; .exr, .hdr and .npy hold linear radiance; without %d, .webp and .gif are animated",
      &Outputs::color, save_color},
     {"--depth", ".npy .exr .png", "distance along the view axis, or from a fisheye or a panorama", &Outputs::depth,
      save_aov<&Frame::depth, preview_depth>},
     {"--normals", ".npy .exr", "world-space unit normals", &Outputs::normals,
      save_aov<&Frame::normals, preview_normals>},
     {"--shading-normals", ".npy .exr", "world-space unit normals, with normal maps", &Outputs::shading_normals,
      save_aov<&Frame::shading_normals, preview_normals>},
     {"--positions", ".npy .exr", "world-space positions", &Outputs::positions,
      save_aov<&Frame::positions, preview_positions>},
     {"--instance-ids", ".npy .exr .png", "instance ids; see `tessera info --ids`", &Outputs::instance_ids,
      save_aov<&Frame::instance_ids, preview_ids>},
     {"--triangle-ids", ".npy .exr .png", "triangle ids, counted from 1 in each mesh", &Outputs::triangle_ids,
      save_aov<&Frame::triangle_ids, preview_ids>},
     {"--labels", ".npy .exr .png", "segmentation labels; see --label-map", &Outputs::labels,
      save_aov<&Frame::labels, preview_ids>},
     {"--motion", ".npy .exr", "motion vectors in pixels since the previous frame, x right and y down",
      &Outputs::motion, save_aov<&Frame::motion, preview_motion>},
     {"--uv", ".npy .exr", "texture coordinates", &Outputs::uv, save_aov<&Frame::uv, preview_uv>},
     {"--base-color", ".npy .exr .png", "base colour: linear, or sRGB in a .png", &Outputs::base_color,
      save_aov<&Frame::base_color, preview_color>},
     {"--guide-albedo", ".npy .exr .png", "for --mode path: the denoisers' albedo, which follows mirrors and glass",
      &Outputs::guide_albedo, save_aov<&Frame::guide_albedo, preview_color>},
     {"--guide-normals", ".npy .exr", "for --mode path: the denoisers' normals", &Outputs::guide_normals,
      save_aov<&Frame::guide_normals, preview_normals>},
     {"--sampled", ".png", "white where pixels are sampled, black interpolated, blue reused", &Outputs::sampled,
      save_sampled},
     {"--warped-depth", ".npy .png", "the depth that occlusion culling reprojects from the previous frame",
      &Outputs::warped_depth, save_warped_depth}}};

std::string name_of(const OutputKind& kind, const FileOptions& files) {
  return files.names.contains(kind.option) ? files.names.at(kind.option) : "";
}

bool has_preview(const OutputKind& kind) {
  return kind.wanted != &Outputs::color && kind.wanted != &Outputs::sampled && kind.wanted != &Outputs::warped_depth;
}

void check_format(const std::string& option, const std::string& file, const std::string& formats) {
  if (extension(file).empty() || (formats + ' ').find(extension(file) + ' ') == std::string::npos)
    throw UsageError(option + ": '" + file + "' must end in one of " + formats);
}

}  // namespace

std::string FileOptions::name_for(const std::string& pattern, std::size_t frame) const {
  std::string name = with_frame_number(pattern, frame);
  for (std::size_t at = 0; model_name && (at = name.find(name_placeholder, at)) != std::string::npos;
       at += model_name->size())
    name.replace(at, name_placeholder.size(), *model_name);
  return name;
}

std::vector<std::string> FileOptions::patterns() const {
  std::vector<std::string> all;
  all.reserve(names.size());
  for (const auto& [option, pattern] : names) all.push_back(pattern);
  all.insert(all.end(), {intermediate, annotations});
  std::erase(all, "");
  return all;
}

bool FileOptions::is_collated(std::size_t frames) const {
  const std::string pattern = name_of(kinds[0], *this), format = extension(pattern);
  return sheet || (frames > 1 && (format == ".webp" || format == ".gif") && with_frame_number(pattern, 0) == pattern);
}

std::span<const OutputKind> output_kinds() { return kinds; }

Outputs outputs_for(const FileOptions& files) {
  Outputs outputs{.color = false};
  std::map<std::filesystem::path, std::string> writers;
  const auto claim = [&](const std::string& file, const std::string& option) {
    std::error_code ignored;
    const auto [known, is_new] =
        writers.emplace(weakly_canonical(std::filesystem::current_path(ignored) / file, ignored), option);
    if (!is_new) throw UsageError(known->second + " and " + option + " would write the same file, " + file);
  };
  for (const OutputKind& kind : kinds) {
    const std::string file = name_of(kind, files), format = extension(file);
    if (file.empty()) continue;
    check_format(kind.option, file, kind.formats);
    const bool is_color = kind.wanted == &Outputs::color;
    outputs.*(is_color && (format == ".exr" || format == ".hdr" || format == ".npy") ? &Outputs::linear : kind.wanted) =
        true;
    if (is_color && files.sheet && with_frame_number(file, 0) != file)
      throw UsageError("--sheet writes one file, so '" + file + "' cannot have a frame number");
    claim(file, kind.option);
    if (files.previews && has_preview(kind)) claim(preview_name(file), kind.option);
  }
  if (!files.intermediate.empty()) {
    check_format("--intermediate", files.intermediate, ".png .jpg .jpeg");
    if (!outputs.color) throw UsageError("--intermediate needs -o with a .png or .jpg file");
    claim(files.intermediate, "--intermediate");
  }
  if (!files.annotations.empty()) {
    check_format("--annotations", files.annotations, ".json");
    claim(files.annotations, "--annotations");
  }
  if (files.sheet && !outputs.color) throw UsageError("--sheet needs -o with a .png, .jpg, .webp or .gif file");
  if (writers.empty()) throw UsageError("name a file to write, with -o, --depth or another output");
  return outputs;
}

std::vector<std::string> files_of_frame(std::size_t number, const FileOptions& files) {
  std::vector<std::string> names;
  for (const OutputKind& kind : kinds) {
    const std::string file = files.name_for(name_of(kind, files), number);
    if (file.empty()) continue;
    names.push_back(file);
    if (files.previews && has_preview(kind)) names.push_back(preview_name(file));
  }
  if (!files.annotations.empty()) names.push_back(files.name_for(files.annotations, number));
  return names;
}

std::vector<std::string> files_of_sequence(const FileOptions& files, std::size_t frames) {
  std::vector<std::string> all = files_of_frame(0, files);
  for (std::size_t frame = 1; frame < frames; ++frame) {
    const std::vector<std::string> more = files_of_frame(frame, files);
    all.insert(all.end(), more.begin() + (files.is_collated(frames) ? 1 : 0), more.end());
  }
  return all;
}

void save_frame(const Frame& frame, std::size_t number, const FileOptions& files) {
  const InterruptGuard writing;
  for (const OutputKind& kind : kinds) {
    if (const std::string name = name_of(kind, files); !name.empty())
      kind.save(frame, files.name_for(name, number), files);
  }
}

}  // namespace cli
