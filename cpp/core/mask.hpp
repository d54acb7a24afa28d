// The dyads that a chain may change. Every other dyad stays as it is in the starting network.
#pragma once

#include "core/graph.hpp"

namespace ccm {

class Mask {
 public:
  // Allows every dyad.
  Mask() = default;

  // `kind` has an entry for each node, or none, and `open` one for each two of the `kinds`. Among
  // the dyads of open kinds, the `listed` ones are ruled out, or else are the only ones allowed.
  Mask(Node nodes, Values kind, Count kinds, Values open, Values listed, bool only_listed)
      : nodes_(nodes),
        kinds_(kinds),
        kind_(kind.begin(), kind.end()),
        open_(open.begin(), open.end()),
        only_listed_(only_listed),
        allows_all_(kind.empty() && listed.empty() && !only_listed) {
    keys_.reset(listed.empty() ? 0 : dyad_keys(nodes), listed.size() / 2);
    for (std::size_t i = 0; i + 1 < listed.size(); i += 2) {
      const Edge dyad{static_cast<Node>(listed[i]), static_cast<Node>(listed[i + 1])};
      if (keys_.insert(dyad_key(dyad, nodes))) listed_.push_back(dyad);
    }
  }

  bool allows_all() const { return allows_all_; }

  bool allows(Edge dyad) const {
    if (allows_all_) return true;
    if (!kind_.empty() && !open_[kind_[dyad.u] * kinds_ + kind_[dyad.v]]) return false;
    const bool is_listed = !listed_.empty() && keys_.contains(dyad_key(dyad, nodes_));
    return is_listed == only_listed_;
  }

  // A list that has every allowed dyad, if the mask was given as one.
  const EdgeList* candidates() const { return only_listed_ ? &listed_ : nullptr; }

 private:
  Node nodes_ = 0;
  Count kinds_ = 0;
  std::vector<Count> kind_, open_;
  EdgeList listed_;
  IndexSet keys_;
  bool only_listed_ = false, allows_all_ = true;
};

}  // namespace ccm
