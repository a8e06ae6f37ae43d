#include <deque>

#include "support/scenes.h"

namespace tessera::test {
namespace {

// Simulated frame times. Each frame takes the cost of its rung (its quality level) with noise, and is reported two
// frames late.
struct Simulation {
  Simulation(std::vector<double> rung_costs, unsigned seed)
      : costs(std::move(rung_costs)), balancer(std::vector<Settings>(costs.size()), 20), random(seed) {}

  // Returns how many times the rung changed.
  int run(int frames, double load) {
    int moves = 0;
    for (int i = 0; i < frames; ++i) {
      const std::size_t rung = balancer.rung();
      in_flight.push_back(costs[rung] * load * random.between(0.93, 1.07));
      if (in_flight.size() <= 2) continue;
      balancer.report(in_flight.front());
      in_flight.pop_front();
      moves += balancer.rung() != rung ? 1 : 0;
    }
    return moves;
  }

  std::vector<double> costs;
  Balancer balancer;
  Random random;
  std::deque<double> in_flight;
};

TEST_CASE("the balancer lowers quality when frames are late, raises it when they are early, and ignores a spike") {
  Simulation clock({80, 40, 16, 8, 4}, 1);
  CHECK(clock.run(40, 1) == 2);
  clock.run(1, 10);
  CHECK(clock.run(40, 1) == 0);
  clock.run(60, 3);
  CHECK(clock.balancer.rung() == 4);
  clock.run(60, 0.4);
  CHECK(clock.balancer.rung() == 1);
  clock.run(60, 0.1);
  CHECK(clock.balancer.rung() == 0);
}

TEST_CASE("under a steady load the balancer settles within the frame time, near the best quality level") {
  Random random(2);
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::vector<double> costs{random.between(10, 300)};
    while (costs.back() > 10) costs.push_back(costs.back() / random.between(1, 3));
    Simulation clock(costs, seed);
    clock.run(1000, 1);
    CHECK(clock.run(3000, 1) <= 3);  // a marginal rung can miss the target after a long time, and is then retried
    const std::size_t rung = clock.balancer.rung();
    CHECK((costs[rung] <= 20 && (rung == 0 || costs[rung - 1] > 17)));
  }
}

TEST_CASE("the balancer restores quality after a burst of load that ended just as it lowered quality") {
  Simulation clock({12, 10}, 3);
  while (clock.balancer.rung() == 0) clock.run(1, 10);
  clock.run(200, 1);
  CHECK(clock.balancer.rung() == 0);
}

TEST_CASE("a quality ladder goes from the caller's settings through the approximations to plain rasterization") {
  const std::vector<Settings> ladder = quality_ladder({.size = {20, 10}, .mode = Mode::hybrid});
  CHECK((!ladder[0].reuse && ladder[1].reuse && ladder[1].msaa == 4));
  CHECK((ladder.back().mode == Mode::raster && ladder.back().msaa == 1 && ladder.back().size == Size{20, 10}));
  CHECK(quality_ladder(ladder.back()).size() == 1);
  CHECK(quality_ladder({.mode = Mode::path})[1].samples == 16);
  CHECK(quality_ladder({.mode = Mode::path}).back().mode == Mode::ray);
  CHECK_THROWS_AS(Balancer({}, 10), ArgumentError);
  CHECK_THROWS_AS(Balancer(ladder, 0), ArgumentError);
}

}  // namespace
}  // namespace tessera::test
