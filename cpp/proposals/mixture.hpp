// Picks one of several proposals at each step. All of them hear of each accepted move.
#pragma once

#include <memory>

#include "proposals/proposal.hpp"

namespace ccm {

class Mixture final : public Proposal {
 public:
  void include(int weight, std::unique_ptr<Proposal> part) {
    tickets_.insert(tickets_.end(), weight, part.get());
    parts_.push_back(std::move(part));
  }

  bool propose(const Graph& graph, Rng& rng, Move& move) override {
    return rng.pick(tickets_)->propose(graph, rng, move);
  }

  void accept(const Graph& graph, const Move& move) override {
    for (const auto& part : parts_) part->accept(graph, move);
  }

 private:
  std::vector<std::unique_ptr<Proposal>> parts_;
  std::vector<Proposal*> tickets_;
};

}  // namespace ccm
