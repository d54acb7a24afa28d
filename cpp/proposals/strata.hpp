// Draws a dyad in proportion to a weight for the strata of its ends. `stratum` has an entry for
// each node, and `weight` one for each two of the `strata`. Where the mask lists the dyads that it
// allows, it draws uniformly among those instead.
#pragma once

#include "core/alias.hpp"
#include "core/spec.hpp"

namespace ccm {

class Strata {
 public:
  Strata(const Spec& spec, const Space& space)
      : stratum_(spec.array("stratum")),
        weight_(spec.real_array("weight")),
        members_(spec.integer("strata")),
        listed_(space.mask.candidates()) {
    for (Node node = 0; node < space.nodes; ++node) members_[stratum_[node]].push_back(node);
    std::vector<double> masses;
    for (Node s = 0; s < strata(); ++s) {
      for (Node t = 0; t <= s; ++t) {
        const Count rows = std::ssize(members_[s]), columns = std::ssize(members_[t]);
        const double mass =
            weight_[s * strata() + t] * (s == t ? pairs_among(rows) : rows * columns);
        if (mass == 0) continue;
        pairs_.push_back({s, t});
        masses.push_back(mass);
      }
    }
    if (masses.empty()) return;
    alias_ = Alias(masses);
    per_weight_ = 1 / std::accumulate(masses.begin(), masses.end(), 0.0);
  }

  bool empty() const { return listed_ ? listed_->empty() : pairs_.empty(); }

  Edge draw(Rng& rng) const {
    if (listed_) return rng.pick(*listed_);
    const auto [s, t] = pairs_[alias_.draw(rng)];
    const bool within = s == t;
    const auto [i, j] = rng.pair_below(members_[s].size(), members_[t].size() - within);
    return {members_[s][i], members_[t][j + (within & (j >= i))]};
  }

  // The chance of drawing a dyad that the mask allows.
  double chance(Edge dyad) const {
    if (listed_) return 1.0 / std::ssize(*listed_);
    return weight_[stratum_[dyad.u] * strata() + stratum_[dyad.v]] * per_weight_;
  }

 private:
  Count strata() const { return std::ssize(members_); }

  Values stratum_;
  std::span<const double> weight_;
  std::vector<std::vector<Node>> members_;
  const EdgeList* listed_;
  std::vector<std::pair<Node, Node>> pairs_;
  Alias alias_;
  double per_weight_ = 0;
};

}  // namespace ccm
