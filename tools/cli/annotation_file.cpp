#include "annotation_file.h"

#include <nlohmann/json.hpp>

#include "text_file.h"

namespace cli {
namespace {

using namespace tessera;

nlohmann::ordered_json box_json(const Region& box) { return {box.x, box.y, box.size.width, box.size.height}; }

// COCO's uncompressed run-length encoding: the lengths of the runs of 0 and of 1 in turn, column by column.
nlohmann::ordered_json mask_json(const Image<std::uint8_t>& mask, const Region& box, Size frame) {
  std::vector<std::int64_t> counts;
  std::int64_t end = 0;  // The end of the last run of 1.
  for (int x = 0; x < box.size.width; ++x) {
    for (int y = 0; y < box.size.height; ++y) {
      if (mask(x, y) == 0) continue;
      const std::int64_t at = std::int64_t{box.x + x} * frame.height + box.y + y;
      if (counts.empty() || at > end) counts.insert(counts.end(), {at - end, 0});
      ++counts.back();
      end = at + 1;
    }
  }
  if (const std::int64_t rest = std::int64_t{frame.width} * frame.height - end; rest > 0) counts.push_back(rest);
  return {{"size", {frame.height, frame.width}}, {"counts", counts}};
}

std::string annotation_name(const Annotation& annotation, const Scene& scene, Grouping grouping) {
  if (grouping == Grouping::object && annotation.object) return scene.get(annotation.object).name;
  return grouping == Grouping::label ? "" : scene.get(annotation.instances[0]).name;
}

}  // namespace

void save_annotations(std::span<const Annotation> annotations, const Scene& scene, Size size, Grouping grouping,
                      const std::string& file) {
  nlohmann::ordered_json list = nlohmann::ordered_json::array();
  for (const Annotation& item : annotations) {
    nlohmann::ordered_json ids;
    for (const InstanceId id : item.instances) ids.push_back(id.number());
    list.push_back({{"name", annotation_name(item, scene, grouping)},
                    {"label", item.label},
                    {"instance_ids", ids},
                    {"visible_fraction", item.visible_fraction()},
                    {"visible_pixels", item.visible_pixels},
                    {"amodal_pixels", item.amodal_pixels},
                    {"visible_box", box_json(item.visible_box)},
                    {"amodal_box", box_json(item.amodal_box)},
                    {"visible_mask", mask_json(item.visible_mask, item.amodal_box, size)},
                    {"amodal_mask", mask_json(item.amodal_mask, item.amodal_box, size)}});
  }
  write_text(list.dump(-1, ' ', true, nlohmann::ordered_json::error_handler_t::replace), file);
}

}  // namespace cli
