// The days from which a market's terms are learnt, and their likelihood.
#pragma once

#include <memory>
#include <vector>

#include "inference/optimiser.h"
#include "model/market/share.h"
#include "numeric/tasks.h"

namespace limitvol::market {

struct SamplePlan {
  int days;          // of the market
  double half_life;  // of a day's weight, in days
  double size;       // about so many ordinary days are kept, and as many of each rarer kind
};

// Ordinary days are many and alike, so only some are kept, and each stands for several.
class Sample {
 public:
  Sample(const std::vector<Share>& shares, const vol::MarketState* states, SamplePlan plan,
         TaskRunner& runner);

  // The weighted log-likelihood, and its gradient by the terms' weights.
  double log_likelihood(const vol::Terms& terms, double* gradient, TaskRunner& runner) const;
  // The outer product of the days' scores; and of their sums over each of the market's days, whose
  // shares move together.
  Vector information(const vol::Terms& terms, TaskRunner& runner) const;
  Vector daily_information(const vol::Terms& terms) const;

 private:
  struct Row {
    vol::Day day;
    vol::Outlook own;
    vol::Features features;
    double weight;
  };
  struct Rows {
    std::unique_ptr<const vol::Filter> filter;
    std::vector<Row> rows;
  };

  // Calls work(row, its log-likelihood, its scores) for the rows of some shares.
  template <class Work>
  void for_each_row(const vol::Terms& terms, std::size_t first, std::size_t last, Work work) const;
  // The sum of `size` numbers that add(sums, row, log-likelihood, scores) adds up.
  template <class Add>
  Vector total(const vol::Terms& terms, std::size_t size, TaskRunner& runner, Add add) const;

  std::vector<Rows> shares_;
  int days_;
};

// The posterior mode under independent normal priors. It starts from the weights in `terms`.
Optimum fit_terms(const Sample& sample, vol::Terms terms, const Vector& mean,
                  const Vector& precision, Effort effort, TaskRunner& runner);

}  // namespace limitvol::market
