#include "samplers/flow_chain.hpp"

#include <cmath>

namespace ccm {
namespace {

// The most steps between two tests of realisability. A judgement of their costs.
constexpr Count kLongestStretch = 32;
// In a search, the cost of each unit of trouble rises from the first of these by the second, as a
// factor, and then starts again. It does so this many times. All are judgements.
constexpr double kFirstPenalty = 2, kPenaltyGrowth = 200;
constexpr Count kSearchCycles = 8;

}  // namespace

FlowChain::FlowChain(const Model& model, const Spec& moves)
    : lower_(moves.array("lower")),
      upper_(moves.array("upper")),
      first_(moves.array("first")),
      entry_(moves.array("entry")),
      change_(moves.array("change")),
      reach_(moves.array("reach")),
      targets_(model.targets, model.space),
      filler_(Registry<Filler>::make(model.filler, model.space)) {}

Count FlowChain::outside(Count entry, Count value) const {
  return std::max<Count>({lower_[entry] - value, value - upper_[entry], 0});
}

// A symmetric proposal. If `bounded`, one that leaves the bounds is not made.
bool FlowChain::propose(Rng& rng, bool bounded) {
  const Count move = rng.below(std::ssize(reach_));
  const Count length = 1 + rng.below(reach_[move]), times = rng.coin() ? length : -length;
  for (Count k = first_[move]; bounded && k < first_[move + 1]; ++k) {
    if (outside(entry_[k], counts_.now()[entry_[k]] + times * change_[k]) > 0) return false;
  }
  for (Count k = first_[move]; k < first_[move + 1]; ++k) {
    counts_.add(entry_[k], times * change_[k]);
  }
  return true;
}

// A step on the target within its bounds, realisable or not. Returns whether it moved.
bool FlowChain::step(Rng& rng) {
  if (!propose(rng, true)) return false;
  if (rng.uniform() < std::exp(targets_.log_ratio(counts_))) {
    targets_.accept(counts_);
    counts_.keep();
    return true;
  }
  counts_.drop();
  return false;
}

void FlowChain::return_to(Values counts) {
  for (Count k = 0; k < std::ssize(counts); ++k) {
    if (counts[k] != counts_.now()[k]) counts_.set(k, counts[k]);
  }
  targets_.log_ratio(counts_);
  targets_.accept(counts_);
  counts_.keep();
}

// A stretch of steps is reversible for the unrestricted target. Undoing those that end at
// unrealisable counts therefore leaves it reversible for the restricted one (Liu 2001, section
// 9.4: the surrogate transition method).
void FlowChain::advance(Count steps, Rng& rng, Job& job) {
  targets_.reset(counts_.now());
  std::vector<Count> realisable(counts_.now().begin(), counts_.now().end());
  for (Count stretches = 2 * steps / kLongestStretch + 1; stretches > 0; --stretches) {
    job.tick();
    bool moved = false;
    for (Count left = 1 + rng.below(kLongestStretch); left > 0; --left) moved |= step(rng);
    if (!moved) continue;
    if (filler_->violation(counts_.now()) == 0) {
      std::ranges::copy(counts_.now(), realisable.begin());
    } else {
      return_to(realisable);
    }
  }
}

// The filler's test cannot be trusted with counts out of bounds, so it sees the nearest within.
double FlowChain::violation(Values counts) {
  scratch_.resize(counts.size());
  for (std::size_t k = 0; k < counts.size(); ++k) {
    scratch_[k] = std::clamp(counts[k], lower_[k], upper_[k]);
  }
  return filler_->violation(scratch_);
}

bool FlowChain::seek(std::span<const double> centre, std::span<const double> spread, Count steps,
                     Rng& rng, Job& job) {
  double excess = violation(counts_.now());
  Count beyond = 0;
  for (Count k = 0; k < std::ssize(lower_); ++k) beyond += outside(k, counts_.now()[k]);
  const Count cycle = steps / kSearchCycles + 1;
  for (Count done = 0; done < steps; ++done) {
    if (beyond == 0 && excess == 0 && targets_.reset(counts_.now()) != kImpossible) return true;
    job.tick();
    propose(rng, false);
    double cost = 0;
    Count further = 0;
    for (const Count k : counts_.touched()) {
      const Count now = counts_.now()[k], next = counts_.next()[k];
      cost += (next - now) * (0.5 * (next + now) - centre[k]) / (spread[k] * spread[k]);
      further += outside(k, next) - outside(k, now);
    }
    const double penalty =
        kFirstPenalty * std::pow(kPenaltyGrowth, static_cast<double>(done % cycle) / cycle);
    // The step is taken if it leaves less excess than this.
    const double allowed = excess - 2 * further - (cost + std::log1p(-rng.uniform())) / penalty;
    const double next_excess = allowed > 0 ? violation(counts_.next()) : 0;
    if (next_excess < allowed) {
      excess = next_excess;
      beyond += further;
      counts_.keep();
    } else {
      counts_.drop();
    }
  }
  return false;
}

}  // namespace ccm
