// Implements `serialize` and `deserialize`. What the scene shares is stored once, and is shared again after reading.
#include <tessera/io.h>

#include <ranges>
#include <unordered_map>

#include "core/threads.h"
#include "io/decode.h"
#include "io/serial/archive.h"
#include "io/serial/members.h"
#include "scene/decoded_images.h"
#include "scene/static_group.h"

namespace tessera::serial {
namespace {

template <class T>
concept Number = std::is_arithmetic_v<T> || std::is_enum_v<T>;

// Each `transfer` writes a value, or reads it. While the archive is written, none of them may change the scene.
class SceneArchive {
 public:
  SceneArchive(Archive& archive, SceneData& scene) : archive_(archive), scene_(scene), reads_(archive.is_reading()) {}

  void run() {
    // All slots come first, so that a handle can be read before the item that it names.
    for_each_table([&](auto& table) { transfer_slots(table); });
    for_each_table([&](auto& table) { transfer_items(table); });
    transfer_all(scene_.cameras, scene_.up_axis, scene_.rig);
    transfer_parts(scene_.instances, scene_.instance_parts);
    transfer_parts(scene_.lights, scene_.light_parts);
    transfer_static_group();
    if (!reads_) return;
    for (const MaterialId id : scene_.materials.ids()) scene_.count_users(scene_.materials[id].material, 1);
    for (const InstanceId id : scene_.instances.ids()) scene_.count_users(scene_.instances[id], 1);
  }

 private:
  // ---- Tables

  auto tables() {
    return std::tie(scene_.meshes, scene_.textures, scene_.materials, scene_.instances, scene_.lights, scene_.objects);
  }
  void for_each_table(const auto& visit) {
    std::apply([&](auto&... table) { (visit(table), ...); }, tables());
  }

  template <class Id, class Value>
  void transfer_slots(Slots<Id, Value>& table) {
    std::vector<std::uint32_t> free = table.free_slots();
    const std::size_t end = archive_.transfer_count(table.end());
    transfer(free);
    if (!reads_) return;
    while (table.end() < end) table.add({});
    for (const std::uint32_t slot : std::views::reverse(free)) table.remove(table.numbered(slot + 1));
  }

  template <class Id, class Value>
  void transfer_items(Slots<Id, Value>& table) {
    for (const Id id : table.ids()) transfer(reads_ ? table.edit(id) : const_cast<Value&>(table[id]));
  }

  template <class Id, class Value, class Part>
  void transfer_parts(const Slots<Id, Value>& table, SideTable<Id, Part>& parts) {
    for (const Id id : table.ids()) {
      std::optional<Part> part;
      if (const Part* found = parts.find(id)) part = *found;
      transfer(part);
      if (reads_ && part) parts.set(id, *part);
    }
  }

  void transfer_static_group() {
    std::vector<std::uint32_t> slots;
    Vec3 origin = Vec3::Zero();
    if (const auto& group = scene_.static_group; group && group->is_intact_in(scene_)) {
      for (const StaticGroup::Member& member : group->members) slots.push_back(member.slot);
      origin = group->origin;
    }
    transfer_all(slots, origin);
    if (reads_ && !slots.empty()) scene_.static_group = std::make_shared<const StaticGroup>(scene_, slots, origin);
  }

  // A stale handle becomes null.
  template <class Thing>
  void transfer(Handle<Thing>& id) {
    for_each_table([&]<class Id, class Value>(Slots<Id, Value>& table) {
      if constexpr (std::is_same_v<Id, Handle<Thing>>) {
        std::uint32_t number = table.contains(id) ? id.number() : 0;
        this->transfer(number);
        if (reads_ && number != 0) id = table.numbered(number);
      }
    });
  }

  void transfer(MaterialData& data) {
    transfer(data.material);
    if (reads_) data = {data.material, [&](TextureId id) -> const TextureData& { return scene_.textures[id]; }};
  }

  // ---- Values

  void transfer_all(auto&... values) { (transfer(values), ...); }
  void transfer(Number auto& value) { archive_.transfer_bytes(&value, sizeof(value)); }

  template <class T>
    requires requires(T& value) { members_of(value); }
  void transfer(T& value) {
    std::apply([&](auto&... members) { this->transfer_all(members...); }, members_of(value));
  }

  template <int Rows, int Columns, int Options>
  void transfer(Eigen::Matrix<double, Rows, Columns, Options>& matrix) {
    archive_.transfer_bytes(matrix.data(), sizeof(double) * Rows * Columns);
  }

  template <class T, std::size_t Count>
  void transfer(std::array<T, Count>& values) {
    for (T& value : values) transfer(value);
  }

  template <class T>
  void transfer(std::optional<T>& value) {
    bool is_set = value.has_value();
    transfer(is_set);
    if (reads_) value = is_set ? std::optional(blank<T>()) : std::nullopt;
    if (value) transfer(*value);
  }

  void transfer(std::string& value) {
    const std::size_t size = archive_.transfer_count(value.size());
    if (reads_) value.resize(size);
    archive_.transfer_bytes(value.data(), size);
  }

  template <class T>
  void transfer(std::vector<T>& values) {
    const std::size_t count = archive_.transfer_count(values.size());
    if (reads_) values.assign(count, blank<T>());
    if constexpr (Number<T>) {
      archive_.transfer_bytes(values.data(), count * sizeof(T));
    } else {
      for (T& value : values) transfer(value);
    }
  }

  // ---- Shared values

  // The first use of a value gives it the next number, and is followed by its contents. The number 0 is null.
  template <class T>
  void transfer(std::shared_ptr<T>& pointer) {
    const std::uint64_t next = shared_.size() + 1;
    std::uint64_t number = pointer ? numbers_.try_emplace(pointer.get(), next).first->second : 0;
    transfer(number);
    Archive::expect(number <= next);
    if (number == next) {
      shared_.emplace_back();
      const std::shared_ptr<const void> made = transfer_pointee(static_cast<const T*>(pointer.get()));
      shared_[number - 1] = made;
    }
    if (reads_ && number != 0)
      pointer = std::static_pointer_cast<T>(std::const_pointer_cast<void>(shared_[number - 1]));
  }

  // Each of these writes `value`, or returns what it reads.
  template <class T>
  std::shared_ptr<const T> transfer_pointee(const T* value) {
    const auto made = reads_ ? std::make_shared<T>() : nullptr;
    transfer(reads_ ? *made : const_cast<T&>(*value));
    return made;
  }

  // A deformed mesh must share its triangles with the original again, since an animation recognises its meshes by them.
  std::shared_ptr<const MeshData> transfer_pointee(const MeshData* mesh) {
    MeshArrays arrays;
    std::vector<float> output_uv;
    MeshData::Smoothing smoothing;
    bool is_deformed = false;
    std::uint64_t triangles = first_with_triangles_.size();
    if (!reads_) {
      triangles = triangle_numbers_.try_emplace(mesh->indices().data(), triangles).first->second;
      arrays = triangles == first_with_triangles_.size() ? mesh->arrays() : mesh->vertices().arrays();
      output_uv = mesh->vertices().output_uv();
      smoothing = mesh->smoothing;
      is_deformed = mesh->is_deformed();
    }
    transfer_all(triangles, arrays, output_uv, is_deformed);
    Archive::expect(triangles <= first_with_triangles_.size());
    std::shared_ptr<MeshData> made;
    if (triangles == first_with_triangles_.size())
      first_with_triangles_.push_back(made = reads_ ? std::make_shared<MeshData>(arrays, output_uv) : nullptr);
    if (reads_ && (!made || is_deformed))
      made = std::make_shared<MeshData>(*first_with_triangles_[triangles], Vertices(arrays, output_uv), is_deformed);
    transfer(reads_ ? made->smoothing : smoothing);
    return made;
  }

  // An image from a file stays encoded. Any other is stored as texels, of which a damaged one has none.
  std::shared_ptr<const SourceImage> transfer_pointee(const SourceImage* image) {
    Size size = reads_ ? Size{} : image->size;
    auto encoded = reads_ ? nullptr : image->encoded;
    std::vector<std::uint8_t> texels = reads_ || encoded ? std::vector<std::uint8_t>() : texels_of(*image);
    transfer_all(size, encoded, texels);
    if (!reads_) return nullptr;
    if (!encoded && !texels.empty()) {
      Archive::expect(texels.size() == sizeof(Rgba8) * size.width * size.height);
      return std::make_shared<SourceImage>(ImageView(reinterpret_cast<const Rgba8*>(texels.data()), size));
    }
    constexpr const char *file = "<serialised scene>",
                         *preface = "a texture is left out: the image cannot be decoded: ";
    if (encoded) return make_lazy_image(*encoded, size, file, preface);
    return std::make_shared<SourceImage>(size, [=]() -> SourceImage::Texels {
      throw FileError(file, text(preface, "it was made from damaged images"));
    });
  }

  static std::vector<std::uint8_t> texels_of(const SourceImage& image) {
    std::vector<std::uint8_t> bytes;
    const auto copy = [&](DecodedImages& decoded) {
      if (const auto* first = reinterpret_cast<const std::uint8_t*>(decoded.texels(image).get()))
        bytes.assign(first, first + sizeof(Rgba8) * image.area());
    };
    DecodedImages::run(std::array{DecodedImages::Job{{&image}, copy}});
    return bytes;
  }

  Archive& archive_;
  SceneData& scene_;
  bool reads_;
  // The maps serve writing, and the vectors' values serve reading. The vectors' sizes give the next numbers.
  std::unordered_map<const void*, std::uint64_t> numbers_, triangle_numbers_;
  std::vector<std::shared_ptr<const void>> shared_;
  std::vector<std::shared_ptr<const MeshData>> first_with_triangles_;
};

}  // namespace
}  // namespace tessera::serial

namespace tessera {

std::vector<std::uint8_t> serialize(const Scene& scene) {
  return translate_bad_alloc([&] {
    serial::Archive archive;
    Arena(1).run([&] { serial::SceneArchive(archive, const_cast<SceneData&>(detail::Access::read(scene))).run(); });
    return std::move(archive).finish();
  });
}

Scene deserialize(std::span<const std::uint8_t> bytes) {
  return translate_bad_alloc([&] {
    serial::Archive archive(bytes);
    Scene scene;
    serial::SceneArchive(archive, detail::Access::edit(scene)).run();
    return scene;
  });
}

}  // namespace tessera
