// Draws an index in proportion to its weight, in constant time (Walker 1977; Vose 1991).
#pragma once

#include <numeric>

#include "core/rng.hpp"
#include "core/types.hpp"

namespace ccm {

class Alias {
 public:
  Alias() = default;

  // Some weight is positive.
  explicit Alias(std::span<const double> weights) : slots_(weights.size()) {
    const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / std::ssize(weights);
    std::vector<std::uint32_t> light, heavy;
    for (std::uint32_t i = 0; i < slots_.size(); ++i) {
      slots_[i] = {weights[i] / mean, i};
      (slots_[i].own < 1 ? light : heavy).push_back(i);
    }
    // A heavy index fills up a light one's slot, and may become light by it.
    while (!light.empty() && !heavy.empty()) {
      Slot &filled = slots_[light.back()], &giver = slots_[heavy.back()];
      filled.other = heavy.back();
      light.pop_back();
      giver.own -= 1 - filled.own;
      if (giver.own >= 1) continue;
      light.push_back(heavy.back());
      heavy.pop_back();
    }
  }

  std::uint32_t draw(Rng& rng) const {
    const std::uint32_t index = rng.below(static_cast<std::uint32_t>(slots_.size()));
    const std::uint32_t choices[2] = {slots_[index].other, index};
    return choices[rng.uniform() < slots_[index].own];
  }

 private:
  struct Slot {
    double own;  // The chance of keeping the slot's own index.
    std::uint32_t other;
  };

  std::vector<Slot> slots_;
};

}  // namespace ccm
