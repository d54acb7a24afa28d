// Metropolis on the values of the statistics alone. Its steps are whole multiples of directions
// that keep every linear identity between the counts, so it stays on their lattice.
#pragma once

#include "classes/filler.hpp"
#include "targets/target.hpp"

namespace ccm {

class alignas(64) ValueChain {
 public:
  // `directions` has a row of `lower.size()` integers for each of `reach`, its longest multiple.
  ValueChain(const Model& model, Values lower, Values upper, Values directions,
             std::span<const double> reach);

  void place(Values counts);
  Values counts() const { return counts_.now(); }
  std::span<const double> reach() const { return reach_; }

  // Anneals towards counts that are realisable and have a positive density. Returns whether it
  // found any.
  bool seek(Count steps, Rng& rng, Job& job);

  // From such counts, samples the target raised to `power`. Adapting the reach spoils the law, so
  // it is for warming up.
  void advance(Count steps, double power, bool adapt, Rng& rng, Job& job);

 private:
  struct Term {
    Count entry, change;
  };

  void push(Count direction, Count multiple);
  bool in_bounds() const;
  bool hop(Rng& rng);
  double trouble(Values counts);

  Values lower_, upper_;
  std::vector<std::vector<Term>> directions_;
  std::vector<double> reach_;
  Targets targets_;
  std::unique_ptr<Filler> filler_;
  Counts counts_;
};

}  // namespace ccm
