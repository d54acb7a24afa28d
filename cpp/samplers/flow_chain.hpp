// Metropolis on the values of many statistics, by sparse moves that keep the edge ends of each type
// of node equal to its stubs. A step costs little, since realisability is tested only now and then.
#pragma once

#include "classes/filler.hpp"
#include "targets/target.hpp"

namespace ccm {

class alignas(64) FlowChain {
 public:
  // `moves` has the bounds `lower` and `upper`. Move i adds `change[k]` to the count `entry[k]`,
  // for k from `first[i]` up to `first[i + 1]`, and is taken up to `reach[i]` times, either way.
  FlowChain(const Model& model, const Spec& moves);

  void place(Values counts) { counts_.assign(counts); }
  Values counts() const { return counts_.now(); }

  // Anneals towards realisable counts of positive density, keeping each within about `spread` of
  // `centre`. Returns whether it found any.
  bool seek(std::span<const double> centre, std::span<const double> spread, Count steps, Rng& rng,
            Job& job);

  // From such counts, samples the target.
  void advance(Count steps, Rng& rng, Job& job);

 private:
  bool propose(Rng& rng, bool bounded);
  bool step(Rng& rng);
  void return_to(Values counts);
  Count outside(Count entry, Count value) const;
  double violation(Values counts);

  Values lower_, upper_, first_, entry_, change_, reach_;
  Targets targets_;
  std::unique_ptr<Filler> filler_;
  Counts counts_;
  std::vector<Count> scratch_;
};

}  // namespace ccm
