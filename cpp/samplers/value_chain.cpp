#include "samplers/value_chain.hpp"

#include <cmath>

namespace ccm {
namespace {

Count signed_up_to(double reach, Rng& rng) {
  const Count length = 1 + rng.below(static_cast<Count>(reach));
  return rng.coin() ? length : -length;
}

}  // namespace

ValueChain::ValueChain(const Model& model, Values lower, Values upper, Values directions,
                       std::span<const double> reach)
    : lower_(lower),
      upper_(upper),
      directions_(reach.size()),
      reach_(reach.begin(), reach.end()),
      targets_(model.targets, model.space),
      filler_(Registry<Filler>::make(model.filler, model.space)) {
  const Count width = std::ssize(lower);
  for (Count i = 0; i < std::ssize(directions); ++i) {
    if (directions[i] != 0) directions_[i / width].push_back({i % width, directions[i]});
  }
}

void ValueChain::place(Values counts) { counts_.assign(counts); }

void ValueChain::push(Count direction, Count multiple) {
  for (const auto [entry, change] : directions_[direction]) counts_.add(entry, change * multiple);
}

bool ValueChain::in_bounds() const {
  const Values next = counts_.next();
  return std::ranges::all_of(counts_.touched(),
                             [&](Count k) { return lower_[k] <= next[k] && next[k] <= upper_[k]; });
}

// Takes unit steps until it has met a given number of realisable counts, which crosses gaps that no
// one direction does. The same path backwards meets as many, so it is symmetric.
bool ValueChain::hop(Rng& rng) {
  int wanted = 1 + rng.below(2);
  for (int steps = 0; steps < 8; ++steps) {
    push(rng.below(directions_.size()), rng.coin() ? 1 : -1);
    if (in_bounds() && filler_->violation(counts_.next()) == 0 && --wanted == 0) return true;
  }
  return false;
}

void ValueChain::advance(Count steps, double power, bool adapt, Rng& rng, Job& job) {
  targets_.reset(counts_.now());
  while (steps-- > 0) {
    job.tick();
    const bool hopping = rng.below(16) == 0;
    const Count direction = rng.below(directions_.size());
    if (!hopping) push(direction, signed_up_to(reach_[direction], rng));
    const bool accepted = (hopping ? hop(rng) : in_bounds()) &&
                          rng.uniform() < std::exp(power * targets_.log_ratio(counts_)) &&
                          (hopping || filler_->violation(counts_.next()) == 0);
    if (accepted) {
      targets_.accept(counts_);
      counts_.keep();
    } else {
      counts_.drop();
    }
    if (adapt && !hopping) {
      reach_[direction] = std::clamp(reach_[direction] * (accepted ? 1.12 : 0.92), 1.0, 1e12);
    }
  }
}

// Zero inside the bounds for realisable counts, and larger further away.
double ValueChain::trouble(Values counts) {
  double outside = 0;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    outside +=
        static_cast<double>(std::max<Count>({lower_[k] - counts[k], counts[k] - upper_[k], 0}));
  }
  if (outside == 0) return filler_->violation(counts);
  // The filler's test cannot be trusted with negative counts, but it still points the way.
  std::vector<Count> nearest(counts.size());
  for (std::size_t k = 0; k < counts.size(); ++k) {
    nearest[k] = std::clamp(counts[k], lower_[k], upper_[k]);
  }
  return 2 * outside + filler_->violation(nearest);
}

bool ValueChain::seek(Count steps, Rng& rng, Job& job) {
  double now = trouble(counts_.now());
  const int widest = std::bit_width(static_cast<std::uint64_t>(std::ranges::max(upper_)));
  const Count cycle = 200 * std::ssize(directions_) + 1;
  for (Count step = 0; now > 0 || targets_.reset(counts_.now()) == kImpossible; ++step) {
    if (step >= steps || directions_.empty()) return false;
    job.tick();
    // Mostly unit steps, and now and then one of any length.
    do {
      const double reach = rng.below(4) ? 1 : std::ldexp(1.0, rng.below(std::min(widest, 40) + 1));
      push(rng.below(directions_.size()), signed_up_to(reach, rng));
    } while (rng.below(4) == 0);
    const double next = trouble(counts_.next());
    const double coldness = 4 - 3.5 * (step / cycle % 2) * (cycle - step % cycle) / cycle;
    if (rng.uniform() < std::exp(coldness * (now - next))) {
      now = next;
      counts_.keep();
    } else {
      counts_.drop();
    }
  }
  return true;
}

}  // namespace ccm
