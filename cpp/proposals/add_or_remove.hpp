// With equal chances, adds a uniformly chosen absent edge or removes a uniformly chosen present
// one. The toggle of Goyal et al. (2014, section 2.2) reaches the same networks, but seldom
// proposes a removal when they are sparse.
#pragma once

#include "proposals/proposal.hpp"

namespace ccm {

class AddOrRemove final : public Proposal {
 public:
  AddOrRemove(const Graph& graph, const Space& space)
      : space_(space), dyads_(space.dyads()), present_(graph.edges()) {
    track_absent(graph);
  }

  bool propose(const Graph& graph, Rng& rng, Move& move) override {
    const Count present = graph.size(), absent = dyads_ - present;
    if (rng.coin()) {
      if (present == 0) return false;
      slot_ = rng.below(present);
      move = Move::remove(present_[slot_], static_cast<double>(present) / (absent + 1));
      return true;
    }
    if (absent == 0) return false;
    Edge edge;
    if (lists_absent_) {
      edge = absent_[slot_ = rng.below(absent)];
    } else {
      do edge = space_.random_dyad(rng);
      while (graph.has(edge));
    }
    move = Move::add(edge, static_cast<double>(absent) / (present + 1));
    return true;
  }

  void accept(const Graph& graph, const Move& move) override {
    if (move.kind == Move::kAdd) {
      present_.push_back(move.added[0]);
      if (lists_absent_) take_slot(absent_);
    } else {
      take_slot(present_);
      if (lists_absent_) absent_.push_back(move.removed[0]);
    }
    track_absent(graph);
  }

  EdgeList edges(const Graph&) const override { return present_; }

 private:
  void take_slot(EdgeList& list) const {
    list[slot_] = list.back();
    list.pop_back();
  }

  // Absent edges are found by trial, or listed while they are the fewer.
  void track_absent(const Graph& graph) {
    if (graph.size() <= dyads_ / 2) {
      lists_absent_ = false;
    } else if (!lists_absent_ && graph.size() > dyads_ - dyads_ / 4) {
      lists_absent_ = true;
      absent_.clear();
      space_.for_each_dyad([&](Edge edge) {
        if (!graph.has(edge)) absent_.push_back(edge);
      });
    }
  }

  const Space& space_;
  const Count dyads_;
  EdgeList present_, absent_;
  bool lists_absent_ = false;
  Count slot_ = 0;
};

}  // namespace ccm
