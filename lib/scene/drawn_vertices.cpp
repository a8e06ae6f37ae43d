#include "scene/drawn_vertices.h"

#include <algorithm>
#include <cmath>

#include "core/interrupt.h"

namespace tessera {
namespace {

bool is_finite_position(const Xyz& p) { return std::isfinite(p[0]) && std::isfinite(p[1]) && std::isfinite(p[2]); }

}  // namespace

DrawnVertices::DrawnVertices(const Vertices& vertices, std::span<const std::uint32_t> indices, bool is_surface)
    : box_(vertices.box()) {
  std::vector<std::uint8_t> is_drawn(vertices.size());
  for (std::size_t primitive = 0; primitive < indices.size() / 3; ++primitive) {
    check_interrupt(primitive);
    const std::span corners = indices.subspan(3 * primitive, 3);
    if ((is_drawn[corners[0]] & is_drawn[corners[1]] & is_drawn[corners[2]]) != 0) continue;
    const Xyz a = vertices.position(corners[0]), b = vertices.position(corners[1]), c = vertices.position(corners[2]);
    if (!is_finite_position(a) || !is_finite_position(b) || !is_finite_position(c)) continue;
    if (is_surface && (a == b || b == c || c == a)) continue;
    for (const std::uint32_t vertex : corners) is_drawn[vertex] = 1;
  }
  if (std::ranges::find(is_drawn, 0) == is_drawn.end()) return;

  mask_.assign(is_drawn.begin(), is_drawn.end());
  BoxBuilder builder;
  for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex) {
    check_interrupt(vertex);
    if (is_drawn[vertex] != 0) builder.add(vertices.position(vertex));
  }
  box_ = builder.box();
}

}  // namespace tessera
