// Lattice reduction, which gives the value chain short and nearly independent directions.
#pragma once

#include "core/job.hpp"

namespace ccm {

// Reduces the rows of `basis` (Lenstra, Lenstra and Lovász 1982). Each row's length is that of the
// same row of `image`, which changes with it. Both have `rank` rows, and those of the image are
// independent.
void reduce(std::span<Count> basis, std::span<double> image, Count rank, Job& job);

}  // namespace ccm
