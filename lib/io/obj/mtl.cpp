// Finds and parses MTL material libraries.
#include "io/obj/mtl.h"

#include <algorithm>
#include <array>

#include "io/obj/lines.h"
#include "io/polygons.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

constexpr std::array<std::string_view, 8> value_keywords{"kd", "ks", "ke", "ns", "d", "tr", "pr", "pm"};
constexpr std::array<std::string_view, 2> blender_value_keywords{"ka", "illum"};
constexpr std::array<std::string_view, 12> map_keywords{"map_kd",   "map_ke", "map_d", "map_pr",   "map_pm", "map_ns",
                                                        "map_refl", "refl",   "bump",  "map_bump", "norm",   "map_kn"};
constexpr std::array<std::string_view, 13> options{
    "-s", "-o", "-t", "-bm", "-mm", "-boost", "-texres", "-clamp", "-blendu", "-blendv", "-cc", "-imfchan", "-type"};

// Returns the list's own copy of `token`, which lives for ever, or an empty view.
std::string_view find_in(const auto& list, std::string_view token) {
  const auto found = std::ranges::find(list, token);
  return found != list.end() ? *found : std::string_view();
}

std::optional<float> finite_number(Tokenizer& tokens) {
  const std::optional<double> value = tokens.number();
  return value && std::isfinite(narrow(*value)) ? std::optional(narrow(*value)) : std::nullopt;
}

// Strips a trailing comment. Callers try the full name first, since a name can contain a # too.
std::string without_comment(const std::string& name) {
  return std::string(Tokenizer(std::string_view(name).substr(0, std::min(name.find(" #"), name.find("\t#")))).rest());
}

bool at_option(const Tokenizer& tokens) { return !find_in(options, lower_case(std::string(tokens.peek()))).empty(); }

// Parses a texture map statement. Options may come before or after the file name, which may contain spaces and may look
// like a number.
MapStatement read_map(Tokenizer& tokens) {
  MapStatement map;
  std::array<float, 3> scale{1, 1, 1}, offset{};
  std::string_view file;
  while (!tokens.done() && (file.empty() || at_option(tokens))) {
    check_interrupt();
    if (!at_option(tokens)) {
      const char* start = tokens.position();
      while (!at_option(tokens) && !tokens.next().empty()) check_interrupt();
      file = Tokenizer(std::string_view(start, tokens.position())).rest();
      continue;
    }
    const std::string option = lower_case(std::string(tokens.next()));
    std::array<float, 3> numbers = option == "-o" ? offset : std::array<float, 3>{1, 1, 1};
    std::size_t count = 0;
    for (Tokenizer ahead = tokens; count < numbers.size(); tokens = ahead) {
      const std::optional<float> value = finite_number(ahead);
      if (!value || (ahead.done() && file.empty())) break;
      numbers[count++] = *value;
    }
    const std::string_view token = count == 0 ? tokens.next() : "";
    if (option == "-s") scale = numbers;
    if (option == "-o") offset = numbers;
    if (option == "-bm") map.strength = numbers[0];
    if (option == "-clamp") map.clamp = token == "on";
  }
  if (file.size() > 2 && file.front() == '"' && file.back() == '"') file = file.substr(1, file.size() - 2);
  if (!file.empty()) map.files = {std::string(file), without_comment(std::string(file))};
  map.files.erase(std::unique(map.files.begin(), map.files.end()), map.files.end());
  // MTL's v axis points up, and Tessera's points down.
  map.transform = {.offset_u = offset[0],
                   .offset_v = std::clamp(1 - scale[1] - offset[1], -1e30f, 1e30f),
                   .scale_u = scale[0],
                   .scale_v = scale[1]};
  return map;
}

constexpr std::size_t blender_header_size = 1024;  // enough for a few comments that were added above Blender's own

// Returns what follows "# Blender" in the comments at the top of a file, if one of them names `kind`.
std::optional<std::string_view> blender_header(std::string_view text, std::string_view kind) {
  for (Tokenizer lines(without_bom(text.substr(0, blender_header_size))); lines.peek().starts_with('#');) {
    lines.done();
    Tokenizer words(lines.line().substr(1));
    if (words.next() != "Blender") continue;
    if (const std::string_view rest = words.rest(); rest.find(kind) != std::string_view::npos) return rest;
  }
  return std::nullopt;
}

// Parses the first two parts of a version such as v2.79 or 4.1.0.
std::optional<double> version_in(std::string_view header) {
  std::string_view word = Tokenizer(header).next();
  if (word.starts_with('v')) word.remove_prefix(1);
  return to_number(word.substr(0, word.find('.', word.find('.') + 1)));
}

// Blender 2.80 and later write Ns = max (1 - roughness)^2. The exporter in C++ gives its version in the MTL file, and
// the one in Python only in the OBJ file. Earlier versions had Blinn-Phong materials.
std::optional<float> blender_max_exponent(std::string_view mtl_text, std::optional<double> obj_version) {
  const std::optional<std::string_view> header = blender_header(mtl_text, "MTL File");
  if (!header) return std::nullopt;
  const std::optional<double> own_version = version_in(*header), version = own_version ? own_version : obj_version;
  if (version && *version < 2.8) return std::nullopt;
  return version && *version < 3.1 ? 900.0f : 1000.0f;
}

}  // namespace

Materials::Materials(const Source& obj_file, bool vertex_colors, Loader& loader)
    : loader_(loader), textures_(loader), vertex_colors_(vertex_colors) {
  const std::vector<std::uint8_t> head = obj_file.bytes(0, blender_header_size);
  if (const auto header = blender_header(as_text(head), "")) blender_version_ = version_in(*header);
}

void Materials::read_libraries(const std::string& list) {
  check_interrupt();
  if (!lists_seen_.insert(list).second) return;
  std::string cause, other_cause;
  const bool quoted = list.size() > 2 && list.front() == '"' && list.back() == '"';
  if (list.empty() || read_library(quoted ? list.substr(1, list.size() - 2) : list, cause)) return;

  if (without_comment(list) != list) return read_libraries(without_comment(list));

  // The list is one name that contains spaces, unless every token ends in .mtl.
  std::vector<std::string> names;
  for (Tokenizer tokens(list); !tokens.done();) names.emplace_back(tokens.next());
  const bool several = names.size() > 1 &&
                       std::ranges::all_of(names, [](const std::string& name) { return extension_of(name) == ".mtl"; });
  if (several) {
    for (const std::string& name : names) read_libraries(name);
    return;
  }

  // The model and its library may have been renamed together.
  if (read_library(loader_.file().filename().replace_extension(".mtl").string(), other_cause)) return;
  loader_.warn("its materials are left out: " + cause);
  library_missing_ = true;
}

bool Materials::read_library(const std::string& name, std::string& cause) {
  if (files_read_.contains(name)) return true;
  const std::optional<Loader::ExternalFile> external = loader_.read_external({&name, 1}, {}, cause);
  if (!external) return false;
  files_read_.insert(name);
  if (is_lfs_pointer(external->bytes)) loader_.fail(external->path.string(), ": ", lfs_advice);
  const std::string_view bytes = as_text(external->bytes);
  const char* encoding = detect_wide_encoding(bytes);
  parse((encoding != nullptr ? convert_to_utf8(bytes, encoding) : std::nullopt).value_or(std::string(bytes)),
        external->path);
  return true;
}

void Materials::parse(std::string text, const std::filesystem::path& file) {
  const MtlLibrary& library =
      libraries_.emplace_back(MtlLibrary{file.parent_path(), blender_max_exponent(text, blender_version_)});
  MtlMaterial unnamed;
  MtlMaterial* current = &unnamed;
  Lines lines(text);
  std::size_t number = 1;
  for (std::string_view line; lines.next(line); ++number) {
    check_interrupt();
    Tokenizer tokens(line);
    const std::string keyword = lower_case(std::string(tokens.next()));
    const std::string_view map_key = find_in(map_keywords, keyword);
    std::string_view value_key = find_in(value_keywords, keyword);
    if (value_key.empty() && library.blender_max_exponent) value_key = find_in(blender_value_keywords, keyword);
    if (keyword == "newmtl") {
      current = &(defined_[as_utf8(tokens.rest())] = {&library});
    } else if (!map_key.empty() || keyword.starts_with("map_") || keyword == "disp" || keyword == "decal") {
      MapStatement map = read_map(tokens);
      loader_.report_reference(map.files, file.parent_path());
      if (!map_key.empty() && !map.files.empty()) current->maps[map_key] = std::move(map);
    } else if (!value_key.empty()) {
      if (tokens.peek() == "-halo") tokens.next();
      const std::string token = in_quotes(tokens.peek());
      const auto r = finite_number(tokens), g = finite_number(tokens), b = finite_number(tokens);
      if (r) current->values[value_key] = {*r, g.value_or(*r), b.value_or(*r)};
      if (!r)
        loader_.warn(
            tessera::text(file.string(), ": line ", number, " is left out: ", token, " is not a finite number"));
    }
  }
}

MaterialId Materials::get(const std::string& name) {
  const auto [known, is_new] = added_.try_emplace(name);
  if (!is_new) return known->second;
  Material material = fallback_material(vertex_colors_);
  const auto found = defined_.find(defined_.contains(name) ? name : without_comment(name));
  if (found != defined_.end()) {
    const MtlMaterial& mtl = found->second;
    material = mtl.converted ? loader_.scene.get(mtl.converted) : mtl_to_pbr(name, mtl, material, textures_, loader_);
  } else if (!name.empty() && name != "(null)" && name != "None" &&
             !library_missing_) {  // Blender writes "(null)" or "None" for no material
    loader_.warn("the material " + in_quotes(name) + " is in no library, and is drawn plain");
  }
  material.name = name;
  known->second = loader_.scene.add(material);
  if (found != defined_.end()) found->second.converted = known->second;
  return known->second;
}

}  // namespace tessera::obj
