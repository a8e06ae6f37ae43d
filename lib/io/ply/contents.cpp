// Builds the meshes and materials of a PLY file, and chooses among its sources of colour.
#include "io/ply/contents.h"

#include <algorithm>
#include <map>

#include "core/interruptible.h"
#include "io/triangulate.h"
#include "io/weld.h"

namespace tessera::ply {
namespace {

constexpr int no_texture = -1;

// Writers that always store colours give one shade of grey to a model that has none.
bool is_placeholder(std::span<const float> colors) {
  return std::ranges::adjacent_find(colors, std::not_equal_to()) == colors.end();
}

class SceneBuilder {
 public:
  SceneBuilder(Contents contents, std::span<const std::string> texture_files, Loader& loader)
      : contents_(std::move(contents)), arrays_(contents_.arrays), texture_files_(texture_files), loader_(loader) {}

  void build() {
    arrays_.choose_origin();
    if (std::ranges::none_of(contents_.sizes, [](std::uint32_t size) { return size >= 3; })) {
      loader_.count_against(&LoadLimits::triangles, arrays_.positions.size() / 3);
      contents_.face_textures.clear();
      return add(build_point_cloud(arrays_), part_of(0));
    }
    choose_colors();
    triangulate_faces();
    for (auto& [texture, part] : parts_) {
      if (!part.triangles.empty()) add(build_mesh(part.triangles, arrays_, Topology::triangles, part.colors), part);
      part = {};
    }
  }

 private:
  // The faces that share a texture.
  struct Part {
    std::shared_ptr<const SourceImage> image{};
    std::vector<Corner> triangles{};
    std::vector<std::uint32_t> colors{};  // one for each triangle, if faces have colours
  };

  Part& part_of(std::size_t face) {
    const bool mapped = !texture_files_.empty() && arrays_.uvs.size() > 0, numbered = !contents_.face_textures.empty();
    int texture = !mapped ? no_texture : numbered ? std::max(contents_.face_textures[face], no_texture) : 0;
    if (texture >= std::ssize(texture_files_)) {
      if (!parts_.contains(no_texture))
        loader_.warn(text("a face uses texture number ", texture, ", but the header names ", texture_files_.size()));
      texture = no_texture;
    }
    const auto [known, is_new] = parts_.try_emplace(texture);
    if (is_new && texture != no_texture) {
      check_interrupt();
      if (!numbered && texture_files_.size() > 1)
        loader_.warn("it names several textures, but no face has a texnumber, so only the first is used");
      known->second.image = loader_.external_image(texture_files_.subspan(texture, 1), {}, "the texture");
    }
    return known->second;
  }

  // Face colours are the coarsest source of colour, so they give way to textures and to vertex colours.
  void choose_colors() {
    std::vector<float> colors = std::move(contents_.face_colors);
    if (colors.empty()) return;
    if (arrays_.colors.size() > 0 && is_placeholder(colors)) return;
    if (!is_placeholder({arrays_.colors.data(), arrays_.colors.size()}))
      return loader_.warn("the colours of its faces are left out, since its vertices have colours too");
    bool any_shown = false;
    interruptible_for(contents_.sizes.size(), [&](std::size_t face) {
      if (part_of(face).image) {
        std::fill_n(&colors[3 * face], 3, 1.0f);
      } else {
        any_shown = true;
      }
    });
    if (!any_shown) return;
    Welded palette = weld(colors);
    arrays_.colors = Buffer<float>(palette.positions.size());
    std::ranges::copy(palette.positions, arrays_.colors.data());
    color_indices_ = std::move(palette.indices);
  }

  // The faces are freed on return, before the meshes are built.
  void triangulate_faces() {
    std::vector<Corner> corners = std::move(contents_.corners);
    const std::vector<std::uint32_t> sizes = std::move(contents_.sizes);
    const Polygons faces{corners, sizes};
    if (contents_.face_textures.empty() && faces.are_triangles()) {
      part_of(0).triangles = std::move(corners);
      part_of(0).colors = std::move(color_indices_);
      return;
    }
    if (contents_.face_textures.empty()) part_of(0).triangles = reserved_vector<Corner>(corners.size());
    const BackToBackFaces back_to_back({&faces, 1}, arrays_);
    std::size_t face = 0;
    faces.for_each([&](std::span<const Corner> polygon) {
      Part& part = part_of(face);
      triangulate(polygon, arrays_, back_to_back, part.triangles);
      if (!color_indices_.empty()) part.colors.resize(part.triangles.size() / 3, color_indices_[face]);
      ++face;
    });
  }

  void add(std::shared_ptr<const MeshData> mesh, const Part& part) {
    Material material = fallback_material(part.image || arrays_.colors.size() > 0);
    if (part.image) material.base_color_map = {loader_.add(TextureData{part.image, {}})};
    loader_.add(Instance{loader_.add(std::move(mesh)), loader_.scene.add(material),
                         Transform(Eigen::Translation3d(arrays_.origin))});
  }

  Contents contents_;
  VertexArrays& arrays_;
  std::span<const std::string> texture_files_;
  Loader& loader_;
  std::map<int, Part> parts_;                 // by texture number
  std::vector<std::uint32_t> color_indices_;  // for each face, if face colours are used
};

}  // namespace

void add_to_scene(Contents contents, std::span<const std::string> texture_files, Loader& loader) {
  if (contents.arrays.positions.size() > 0) SceneBuilder(std::move(contents), texture_files, loader).build();
}

}  // namespace tessera::ply
