#include "model/market/sample.h"

#include <algorithm>
#include <cmath>

#include "numeric/arrays.h"

namespace limitvol::market {
namespace {

constexpr std::size_t kBlockShares = 16;
constexpr int kYoungDays = 20;
// No weight goes this far from its prior's mean.
constexpr double kFarthestWeight = 30;

enum Kind { kOrdinary, kAtLimit, kAfterLimit, kAfterBreak, kKinds };

Kind kind_of(const std::vector<vol::Day>& days, std::size_t t) {
  const vol::Morning& morning = days[t].morning;
  if (morning.missed > 0 || (morning.age > 0 && morning.age <= kYoungDays)) return kAfterBreak;
  if (t > 0 && days[t - 1].hit != 0) return kAfterLimit;
  return days[t].hit != 0 ? kAtLimit : kOrdinary;
}

// Steps of the golden ratio spread a share's chosen days evenly.
double lot(std::uint64_t key, int day) {
  return static_cast<double>((key + static_cast<std::uint64_t>(day)) * 0x9E3779B97F4A7C15U >> 11) *
         0x1p-53;
}

void add_outer_product(const Vector& x, double weight, double* matrix) {
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (x[j] != 0) add_scaled(matrix + j * x.size(), weight * x[j], x.data(), x.size());
  }
}

}  // namespace

Sample::Sample(const std::vector<Share>& shares, const vol::MarketState* states, SamplePlan plan,
               TaskRunner& runner)
    : shares_(shares.size()), days_(plan.days) {
  Vector weights(plan.days);
  for (int day = 0; day < plan.days; ++day) {
    weights[day] = std::exp2((day + 1 - plan.days) / plan.half_life);
  }
  std::vector<std::array<double, kKinds>> counts(shares.size());
  runner.run(shares.size(), [&](std::size_t i) {
    const std::vector<vol::Day> days = shares[i].days(nullptr);
    for (std::size_t t = shares[i].unsampled; t < days.size(); ++t) {
      counts[i][kind_of(days, t)] += weights.at(days[t].number);
    }
  });
  std::array<double, kKinds> totals{};
  for (const auto& own : counts) add_scaled(totals.data(), 1, own.data(), kKinds);

  const vol::Terms none;
  runner.run(shares.size(), [&](std::size_t i) {
    shares_[i].filter = vol::make_filter(shares[i].model);
    vol::Tracker share(*shares_[i].filter, none, shares[i].state, shares[i].memory);
    const std::vector<vol::Day> days = shares[i].days(states);
    for (std::size_t t = 0; t < days.size(); ++t) {
      const vol::Day& day = days[t];
      share.open(day.morning);
      const Kind kind = kind_of(days, t);
      const double wanted = kind == kOrdinary ? plan.size : plan.size / 3;
      const double weight = weights[day.number], chance = wanted * weight / totals[kind];
      if (t >= shares[i].unsampled && lot(shares[i].key, day.number) < chance) {
        shares_[i].rows.push_back(
            {day, share.own, share.features(day.morning), weight / std::min(chance, 1.0)});
      }
      share.close(day);
    }
    runner.advance(1);
  });
}

template <class Work>
void Sample::for_each_row(const vol::Terms& terms, std::size_t first, std::size_t last,
                          Work work) const {
  Vector scores(terms.size());
  for (std::size_t i = first; i < std::min(last, shares_.size()); ++i) {
    for (const Row& row : shares_[i].rows) {
      const vol::Outlook law = vol::adjusted(row.own, terms, row.features, row.day.morning);
      const vol::Slopes by = shares_[i].filter->slopes(law, row.day);
      const vol::Parts parts{by.log_scale,  by.drift,       by.skew - vol::kSkewShift * by.drift,
                             -by.tail_pull, by.straight[0], by.straight[1]};
      for (std::size_t k = 0; k < terms.size(); ++k) {
        scores[k] = parts[terms[k].part] * row.features[terms[k].feature];
      }
      work(row, by.log_likelihood, scores);
    }
  }
}

template <class Add>
Vector Sample::total(const vol::Terms& terms, std::size_t size, TaskRunner& runner, Add add) const {
  std::vector<Vector> blocks((shares_.size() + kBlockShares - 1) / kBlockShares, Vector(size));
  runner.run(blocks.size(), [&](std::size_t block) {
    for_each_row(terms, block * kBlockShares, (block + 1) * kBlockShares,
                 [&](const Row& row, double value, const Vector& scores) {
                   add(blocks[block].data(), row, value, scores);
                 });
    runner.advance();
  });
  Vector sums(size);
  for (const Vector& block : blocks) add_scaled(sums.data(), 1, block.data(), size);
  return sums;
}

double Sample::log_likelihood(const vol::Terms& terms, double* gradient, TaskRunner& runner) const {
  const std::size_t size = terms.size();
  const Vector sums =
      total(terms, size + 1, runner,
            [size](double* own, const Row& row, double value, const Vector& scores) {
              add_scaled(own, row.weight, scores.data(), size);
              own[size] += row.weight * value;
            });
  std::copy_n(sums.begin(), size, gradient);
  return sums[size];
}

Vector Sample::information(const vol::Terms& terms, TaskRunner& runner) const {
  return total(terms, terms.size() * terms.size(), runner,
               [](double* own, const Row& row, double /*value*/, const Vector& scores) {
                 add_outer_product(scores, row.weight, own);
               });
}

Vector Sample::daily_information(const vol::Terms& terms) const {
  std::vector<Vector> days(days_, Vector(terms.size()));
  for_each_row(terms, 0, shares_.size(),
               [&](const Row& row, double /*value*/, const Vector& scores) {
                 add_scaled(days[row.day.number].data(), row.weight, scores.data(), scores.size());
               });
  Vector matrix(terms.size() * terms.size());
  for (const Vector& day : days) add_outer_product(day, 1, matrix.data());
  return matrix;
}

Optimum fit_terms(const Sample& sample, vol::Terms terms, const Vector& mean,
                  const Vector& precision, Effort effort, TaskRunner& runner) {
  const std::size_t size = terms.size();
  Problem problem;
  Vector start;
  for (std::size_t k = 0; k < size; ++k) {
    start.push_back(terms[k].weight);
    problem.lower.push_back(mean[k] - kFarthestWeight);
    problem.upper.push_back(mean[k] + kFarthestWeight);
    problem.typical.push_back(1 / std::sqrt(precision[k]));
    problem.kinked.push_back(false);
  }
  const auto at = [&terms](const double* point) -> const vol::Terms& {
    for (std::size_t k = 0; k < terms.size(); ++k) terms[k].weight = point[k];
    return terms;
  };
  problem.evaluate = [&](const double* point, double* gradient) {
    double value = sample.log_likelihood(at(point), gradient, runner);
    for (std::size_t k = 0; k < size; ++k) {
      const double gap = point[k] - mean[k];
      value -= precision[k] * gap * gap / 2;
      gradient[k] -= precision[k] * gap;
    }
    return value;
  };
  problem.information = [&](const double* point, double* matrix) {
    const Vector found = sample.information(at(point), runner);
    std::copy(found.begin(), found.end(), matrix);
    for (std::size_t k = 0; k < size; ++k) matrix[k * (size + 1)] += precision[k];
  };
  return maximise(problem, start, effort);
}

}  // namespace limitvol::market
