// The score-driven filter. Each day reads the law, so the days go one at a time, and the vectors
// go across the derivatives by the parameters.
#pragma once

#include "model/vol/vector_step.h"

namespace limitvol::LIMITVOL_PATH {

using vol::kSlopes;
constexpr std::size_t kSlopeVectors = kSlopes / kLanes;
static_assert(kSlopes % 8 == 0);

// What the derivatives need of a day.
struct DayRecord {
  double terms[kSlopes];  // what each parameter multiplies
  Lesson<true> lesson;
  double fast_score;  // the weight that the score had in the fast state
};

// Carries the states' derivatives from day to day.
class Tangents {
 public:
  explicit Tangents(const vol::Theta& theta) : theta_(theta) {
    slow_[kSlopeVectors - 1][kLanes - 1] = 1;
  }

  // Writes the day's scores.
  LIMITVOL_INLINE void step(const DayRecord& day, Vec* scores) {
    using namespace vol;
    const Lesson<true>& lesson = day.lesson;
#pragma GCC unroll 16
    for (std::size_t v = 0; v < kSlopeVectors; ++v) {
      const Terms own{load(day.terms + v * kLanes, kLanes), static_cast<int>(v * kLanes)};
      const Vec scale = own.added(slow_[v] + fast_[v], kLevel, kGap);
      const Vec lean = own.added(theta_[kSkewSign] * sign_[v] + theta_[kSkewTrend] * trend_[v],
                                 kSkew, kSkewTrend);
      const Vec drift = own.added(theta_[kMuSign] * sign_[v] + theta_[kMuTrend] * trend_[v] +
                                      theta_[kMuClose] * close_[v] + theta_[kMuRange] * range_[v] -
                                      kSkewShift * lean,
                                  kMu, kMuDown);
      const LawChange law{scale, lean, drift, own.added(quiet_[v], kIdle, kIdle), own};
      scores[v] = law.of(lesson.log_likelihood);
      const Vec score = law.of(lesson.score);
      sign_[v] = lesson.sign.slope[0] * scale;
      range_[v] = lesson.range.slope[0] * scale;
      close_[v] = lesson.close.slope[0] * scale;
      slow_[v] = own.added(kSlowKeep * slow_[v] + theta_[kSlowRange] * range_[v] +
                               theta_[kSlowSign] * sign_[v] + theta_[kSlowScore] * score,
                           kSlowScore, kSlowSign);
      fast_[v] = own.added(theta_[kFastKeep] * fast_[v] + theta_[kFastRange] * range_[v] +
                               theta_[kFastSign] * sign_[v] + day.fast_score * score,
                           kFastKeep, kFastDown);
      trend_[v] = own.added(theta_[kTrendKeep] * trend_[v] + sign_[v], kTrendKeep, kTrendKeep);
      quiet_[v] = own.added(kQuietKeep * quiet_[v] + theta_[kIdleLearn] * law.of(lesson.surprise),
                            kIdleLearn, kIdleLearn);
    }
  }

  double memory() const {
    return (slow_[kSlopeVectors - 1] + fast_[kSlopeVectors - 1])[kLanes - 1];
  }

  // A derivative that dies away would end as a subnormal number, whose arithmetic is very slow.
  void flush() {
    for (Vec* all : {slow_, fast_, trend_, quiet_}) {
      for (std::size_t v = 0; v < kSlopeVectors; ++v)
        all[v] = abs(all[v]) < 1e-100 ? Vec{} : all[v];
    }
  }

 private:
  // One vector of a day's terms. Once the loop is unrolled, the tests on `first` cost nothing.
  struct Terms {
    // Adds the terms of the parameters `from` to `to`, times `weight`.
    LIMITVOL_INLINE Vec added(Vec sum, int from, int to, double weight = 1) const {
      if (to < first || from >= first + static_cast<int>(kLanes)) return sum;
      const Vec middle = broadcast((from + to) / 2.0 - first);
      return sum + weight * (abs(lane_numbers() - middle) <= (to - from) / 2.0 ? values : Vec{});
    }

    Vec values;
    int first;
  };

  struct LawChange {
    LIMITVOL_INLINE Vec of(const Lesson<true>::Full& x) const {
      Vec sum = (x.slope[kByScale] * scale + x.slope[kByLean] * lean) +
                (x.slope[kByDrift] * drift + x.slope[kByIdle] * idle);
      sum = own.added(sum, vol::kAgainDown, vol::kLockedUp, x.slope[kByAgain]);
      sum = own.added(sum, vol::kMagnet, vol::kMagnet, x.slope[kByMagnet]);
      sum = own.added(sum, vol::kShapeDown, vol::kShapeDown, x.slope[kByShape]);
      return own.added(sum, vol::kShapeUp, vol::kShapeUp, x.slope[kByShape + 1]);
    }

    Vec scale, lean, drift, idle;
    Terms own;
  };

  using Slopes = Vec[kSlopeVectors];

  const vol::Theta theta_;
  Slopes slow_ = {}, fast_ = {}, trend_ = {}, quiet_ = {}, sign_ = {}, range_ = {}, close_ = {};
};

class ScoreFilter final : public vol::Filter {
 public:
  explicit ScoreFilter(const vol::Model& model) : Filter(model), law_(model.theta) {}

  double observe(const vol::Outlook& outlook, const vol::Day& day,
                 vol::State& state) const override {
    const Lesson<false> lesson = law_.learn<false>(outlook, day);
    state = next_state(state, day, lesson);
    return lesson.log_likelihood.value;
  }

  double observe_under(const vol::Outlook& outlook, double own_scale, const vol::Day& day,
                       vol::State& state) const override {
    const Lesson<false> lesson = law_.learn<false, true>(outlook, day, own_scale);
    state = next_state(state, day, lesson);
    return lesson.log_likelihood.value;
  }

  vol::Slopes slopes(const vol::Outlook& outlook, const vol::Day& day) const override {
    const Lesson<true>::Full found = law_.learn<true, true>(outlook, day).log_likelihood;
    // The step gives the sum of the two odds' slopes. One whose limit was not reached only costs.
    const double per_odds = 1 / outlook.total_odds();
    std::array<double, 2> straight{-outlook.straight[0] * per_odds,
                                   -outlook.straight[1] * per_odds};
    const int side = day.hit > 0 ? 1 : 0;
    if (day.hit != 0) straight[side] = found.slope[kByAgain] - straight[1 - side];
    return {found.value,          found.slope[kByScale],  found.slope[kByDrift],
            found.slope[kByLean], found.slope[kByMagnet], straight};
  }

  double log_likelihood(const vol::Day* days, std::size_t count,
                        vol::Derivatives& result) const override {
    vol::State state;
    Tangents tangents(model.theta);
    Vec gradient[kSlopeVectors] = {}, scores[kBlock][kSlopeVectors];
    DayRecord records[kBlock];
    for (DayRecord& record : records) std::fill_n(record.terms, kSlopes, 1.0);
    if (result.information != nullptr) std::fill_n(result.information, kSlopes * kSlopes, 0.0);
    double total = 0;
    for (std::size_t first = 0; first < count; first += kBlock) {
      const std::size_t size = std::min(kBlock, count - first);
      for (std::size_t i = 0; i < size; ++i) total += record(days[first + i], state, records[i]);
      for (std::size_t i = 0; i < size; ++i) {
        tangents.step(records[i], scores[i]);
        for (std::size_t v = 0; v < kSlopeVectors; ++v) gradient[v] += scores[i][v];
      }
      tangents.flush();
      if (result.information != nullptr) add_products(scores, size, result.information);
      for (std::size_t i = 0; i < size && result.scores != nullptr; ++i) {
        double* row = result.scores + first + i;
        for (std::size_t k = 0; k < vol::kParameters; ++k)
          row[k * count] = scores[i][k / kLanes][k % kLanes];
        row[vol::kParameters * count] = records[i].lesson.log_likelihood.value;
      }
    }
    for (std::size_t v = 0; v < kSlopeVectors; ++v)
      store(&result.gradient[v * kLanes], kLanes, gradient[v]);
    result.memory = tangents.memory();
    return total;
  }

 private:
  // Days are recorded a block at a time, so that a vector is never read just after its parts were
  // written.
  static constexpr std::size_t kBlock = 32;

  template <bool kWithSlopes>
  LIMITVOL_INLINE vol::State next_state(const vol::State& state, const vol::Day& day,
                                        const Lesson<kWithSlopes>& lesson) const {
    using namespace vol;
    const Theta& theta = model.theta;
    const double score = lesson.score.value, sign = lesson.sign.value, range = lesson.range.value;
    const double limit = day.hit == 0 ? 0 : theta[day.hit > 0 ? kFastUp : kFastDown];
    return {kSlowKeep * state.slow + theta[kSlowRange] * range + theta[kSlowSign] * sign +
                theta[kSlowScore] * score,
            theta[kFastKeep] * state.fast + limit + theta[kFastSign] * sign +
                (day.has_range() ? theta[kFastRange] * range : theta[kFastScore] * score),
            theta[kTrendKeep] * state.trend + sign,
            kQuietKeep * state.quiet + theta[kIdleLearn] * lesson.surprise.value,
            sign,
            range,
            lesson.close.value,
            day.hit,
            day.locked()};
  }

  LIMITVOL_INLINE double record(const vol::Day& day, vol::State& state, DayRecord& record) const {
    using namespace vol;
    const Lesson<true>& lesson = record.lesson =
        law_.learn<true>(model.outlook(state, day.morning), day);
    double* terms = record.terms;
    terms[kGap] = day.morning.gap;
    terms[kSlowScore] = lesson.score.value;
    terms[kFastScore] = day.has_range() ? 0 : lesson.score.value;
    terms[kSlowRange] = terms[kFastRange] = lesson.range.value;
    terms[kSlowSign] = terms[kFastSign] = lesson.sign.value;
    terms[kFastKeep] = state.fast;
    terms[kFastUp] = day.hit > 0 ? 1 : 0;
    terms[kFastDown] = day.hit < 0 ? 1 : 0;
    terms[kTrendKeep] = terms[kMuTrend] = terms[kSkewTrend] = state.trend;
    terms[kMuSign] = terms[kSkewSign] = state.sign;
    terms[kMuClose] = state.close;
    terms[kMuRange] = state.range;
    terms[kMuUp] = terms[kAgainUp] = state.hit > 0 ? 1 : 0;
    terms[kMuDown] = terms[kAgainDown] = state.hit < 0 ? 1 : 0;
    terms[kLockedUp] = state.hit > 0 && state.locked ? 1 : 0;
    terms[kLockedDown] = state.hit < 0 && state.locked ? 1 : 0;
    terms[kIdleLearn] = lesson.surprise.value;
    record.fast_score = day.has_range() ? 0 : model.theta[kFastScore];
    state = next_state(state, day, lesson);
    return lesson.log_likelihood.value;
  }

  // Eight columns at a time keep enough sums in flight. Only the upper triangle is filled.
  static void add_products(const Vec (*scores)[kSlopeVectors], std::size_t days, double* matrix) {
    for (std::size_t row = 0; row < kSlopes; row += 8) {
      for (std::size_t v = 0; v * kLanes < row + 8; ++v) {
        Vec sums[8] = {};
        for (std::size_t t = 0; t < days; ++t) {
          const double* day = reinterpret_cast<const double*>(scores[t]) + row;
#pragma GCC unroll 8
          for (std::size_t i = 0; i < 8; ++i) sums[i] += day[i] * scores[t][v];
        }
#pragma GCC unroll 8
        for (std::size_t i = 0; i < 8; ++i) {
          double* place = matrix + (row + i) * kSlopes + v * kLanes;
          store(place, kLanes, load(place, kLanes) + sums[i]);
        }
      }
    }
  }

  TwoPieceStudent law_;
};

inline std::unique_ptr<const vol::Filter> make_score_filter(const vol::Model& model) {
  return std::make_unique<ScoreFilter>(model);
}

extern const vol::MakeFilter kMakeFilter;
const vol::MakeFilter kMakeFilter = make_score_filter;

}  // namespace limitvol::LIMITVOL_PATH
