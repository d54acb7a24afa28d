#include "samplers/reduction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ccm {
namespace {

template <class Number>
std::span<Number> row(std::span<Number> matrix, Count rank, Count i) {
  const std::size_t width = matrix.size() / rank;
  return matrix.subspan(i * width, width);
}

template <class Number>
void subtract(std::span<Number> from, std::span<Number> other, double times) {
  for (std::size_t k = 0; k < from.size(); ++k) from[k] -= static_cast<Number>(times) * other[k];
}

}  // namespace

void reduce(std::span<Count> basis, std::span<double> image, Count rank, Job& job) {
  // Row i is the sum of mu[i][j] times the orthogonal rows, whose squared lengths are `norm`.
  std::vector<std::vector<double>> mu(rank, std::vector<double>(rank));
  std::vector<double> norm(rank);
  const auto orthogonalise = [&](Count i) {
    const auto own = row(image, rank, i);
    for (Count j = 0; j <= i; ++j) {
      double sum = std::inner_product(own.begin(), own.end(), row(image, rank, j).begin(), 0.0);
      for (Count k = 0; k < j; ++k) sum -= mu[i][k] * mu[j][k] * norm[k];
      if (j == i) norm[i] = std::max(sum, 1e-300);
      mu[i][j] = j == i ? 1 : sum / norm[j];
    }
  };
  // Whole-number row operations keep the lattice, so stopping early only leaves it less reduced.
  double budget = 2e9;
  for (Count i = 0; i < rank && budget > 0;) {
    job.tick();
    budget -= static_cast<double>(i + 1) * (i + std::ssize(image) / rank) + 100;
    orthogonalise(i);
    for (Count j = i - 1; j >= 0; --j) {
      const double times = std::round(mu[i][j]);
      if (std::abs(mu[i][j]) <= 0.501) continue;
      if (!(std::abs(times) < 1e9)) return;
      subtract(row(basis, rank, i), row(basis, rank, j), times);
      subtract(row(image, rank, i), row(image, rank, j), times);
      subtract(std::span(mu[i]), std::span(mu[j]), times);
    }
    if (i == 0 || norm[i] >= (0.9 - mu[i][i - 1] * mu[i][i - 1]) * norm[i - 1]) {
      ++i;
      continue;
    }
    std::ranges::swap_ranges(row(basis, rank, i), row(basis, rank, i - 1));
    std::ranges::swap_ranges(row(image, rank, i), row(image, rank, i - 1));
    --i;
  }
}

}  // namespace ccm
