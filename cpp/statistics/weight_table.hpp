// What a degree, or a number of shared partners, adds to each of a statistic's counts. `weight`
// has a row for each number from 0, and the last row serves for all larger numbers.
#pragma once

#include "core/counts.hpp"
#include "core/spec.hpp"

namespace ccm {

class WeightTable {
 public:
  WeightTable(const Spec& spec, Count width)
      : weight_(spec.array("weight")), width_(width), last_(std::ssize(weight_) / width - 1) {}

  Count width() const { return width_; }
  Count last() const { return last_; }

  // Adds a number's weights, `times` over, to the counts from `first` on.
  void add(Count number, Count times, Count first, Counts& counts) const {
    const Count* weights = row(number);
    for (Count k = 0; k < width_; ++k) {
      if (width_ == 1 || weights[k] != 0) counts.add(first + k, times * weights[k]);
    }
  }

  // Changes those counts as one number becomes another.
  void replace(Count before, Count after, Count first, Counts& counts) const {
    const Count *from = row(before), *to = row(after);
    for (Count k = 0; k < width_; ++k) {
      if (width_ == 1 || to[k] != from[k]) counts.add(first + k, to[k] - from[k]);
    }
  }

  const Count* row(Count number) const { return &weight_[std::min(number, last_) * width_]; }

 private:
  Values weight_;
  Count width_, last_;
};

}  // namespace ccm
