#include "classes/realisable.hpp"

#include <algorithm>

namespace ccm {

void tidy(Tiers& tiers) {
  if (!std::ranges::is_sorted(tiers, std::greater{}, &Tier::degree)) {
    std::ranges::sort(tiers, std::greater{}, &Tier::degree);
  }
  std::size_t kept = 0;
  for (const Tier tier : tiers) {
    if (tier.degree == 0 || tier.nodes == 0) continue;
    if (kept > 0 && tiers[kept - 1].degree == tier.degree) {
      tiers[kept - 1].nodes += tier.nodes;
    } else {
      tiers[kept++] = tier;
    }
  }
  tiers.resize(kept);
}

double most_ends(std::span<const Tier> tiers, Count partners) {
  Count ends = 0;
  for (const auto [degree, nodes] : tiers) ends += nodes * std::min(degree, partners);
  return static_cast<double>(ends);
}

Count ends_of_top(const Tiers& tiers, Count top) {
  Count ends = 0;
  for (const auto [degree, nodes] : tiers) {
    ends += degree * std::min(nodes, top);
    top -= std::min(nodes, top);
  }
  return ends;
}

// Both tests need checking only where the degree drops (Tripathi and Vijay 2003).

double erdos_gallai_excess(const Tiers& tiers) {
  double worst = 0;
  Count top = 0, ends = 0;
  for (std::size_t i = 0; i < tiers.size(); ++i) {
    top += tiers[i].nodes;
    ends += tiers[i].nodes * tiers[i].degree;
    const Count outward = ends - top * (top - 1);
    if (outward <= 0) break;  // The top nodes could hold all their ends, and so can any more.
    worst = std::max(worst, outward - most_ends(std::span(tiers).subspan(i + 1), top));
  }
  return worst;
}

double gale_ryser_excess(const Tiers& first, const Tiers& second) {
  double worst = 0;
  Count top = 0, ends = 0;
  for (const auto [degree, nodes] : first) {
    top += nodes;
    ends += nodes * degree;
    if (second.empty() || top >= second.front().degree) break;
    worst = std::max(worst, ends - most_ends(second, top));
  }
  return worst;
}

}  // namespace ccm
