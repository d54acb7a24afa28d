// The sampler of Goyal et al. (2014, section 2): a network's weight is its class's target
// probability over its class's size.
#pragma once

#include <cmath>

#include "ratios/class_ratio.hpp"
#include "samplers/draw.hpp"
#include "samplers/metropolis.hpp"
#include "targets/target.hpp"

namespace ccm {

class alignas(64) NetworkChain {
 public:
  // The start has a finite density under the target.
  NetworkChain(const Model& model, const Spec& ratio, const EdgeList& start, Rng rng, Job& job);

  void advance(Count steps, Job& job);
  Draw draw(bool with_edges, Job& job) const;

  Count accepted() const { return accepted_; }

 private:
  struct Weight {
    double ratio(const Graph& graph, const Move& move, const Counts& counts) {
      const double log_ratio = targets.log_ratio(counts);
      return log_ratio == kImpossible ? 0 : std::exp(log_ratio) * sizes->ratio(graph, move, counts);
    }
    void accept(const Move& move, const Counts& counts) {
      targets.accept(counts);
      sizes->accept(move);
    }

    Targets targets;
    std::unique_ptr<ClassRatio> sizes;
  };

  Statistics statistics_, recorded_;
  Weight weight_;
  Walker walker_;
  std::unique_ptr<Proposal> proposal_;
  Rng rng_;
  Count accepted_ = 0;
};

}  // namespace ccm
