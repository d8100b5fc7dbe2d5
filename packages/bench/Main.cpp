#include <filesystem>

#include "bench/Suites.hpp"

namespace Wing::Bench {
namespace {

struct Suite {
  const char* name;
  bool (*run)(const Plan&);
};

constexpr Suite suites[] = {
    {"headline", runHeadline},     {"sequences", runSequences}, {"recorded", runRecorded},
    {"newton", runNewton},         {"builds", runBuilds},       {"large", runLarge},
    {"settings", runSettings},     {"unrelated", runUnrelated}, {"deflation", runDeflation},
    {"ranks", runRanks},           {"recycling", runRecycling}, {"ifed", runIfed},
    {"subduction", runSubduction}, {"mantle", runMantle},       {"cost", runCost},
    {"growth", runGrowth},         {"coarse", runCoarse},       {"reading", runReading}};

std::vector<Suite> suitesNamed(const std::string& names) {
  if (names == "all") return {std::begin(suites), std::end(suites)};
  std::vector<Suite> chosen;
  for (const std::string& name : splitAtCommas("only", names)) {
    const auto* const suite = std::find_if(std::begin(suites), std::end(suites),
                                           [&](const Suite& each) { return name == each.name; });
    if (suite == std::end(suites))
      throw std::invalid_argument("--only has the unknown \"" + name + "\"; see --help");
    chosen.push_back(*suite);
  }
  return chosen;
}

int run(const Cells& arguments) {
  Plan plan{};
  bool quick = false;
  bool tiny = false;
  std::string only = "all";
  std::string methods = "all";
  std::string windows;
  std::string rows;
  Teuchos::CommandLineProcessor flags;
  flags.setDocString(
      "Wing's benchmarks. --only=headline is a short one that needs no data.\n"
      "wing-plot draws the files that --output receives.\n"
      "The suites recorded, builds, large, settings, deflation, ranks and recycling replay the "
      "sequences in the folder WING_TEST_DATA.\n");
  flags.setOption("quick", "full", &quick, "Small problems: a few minutes in all");
  flags.setOption("tiny", "no-tiny", &tiny,
                  "Smaller still: seconds, and figures that mean nothing");
  flags.setOption("only", &only,
                  "Some of "
                  "headline,sequences,recorded,newton,builds,large,settings,unrelated,deflation,"
                  "ranks,recycling,ifed,"
                  "subduction,mantle,cost,growth,coarse,reading");
  flags.setOption("method", &methods, "The methods for the three simulations, with commas between");
  flags.setOption("window", &windows, "Their window sizes. By default 1,2,3,4,6,8,12,16");
  flags.setOption("rows", &rows,
                  "Of headline, sequences, unrelated, cost and the suites that replay, only the "
                  "rows whose names start "
                  "with one of these texts");
  flags.setOption("lags", "no-lags", &plan.comparesPolicies,
                  "In newton, builds and large, the other ways to decide on builds too");
  flags.setOption("output", &plan.output, "A folder for CSV files");
  flags.setOption("matrices", &plan.data,
                  "A folder of Matrix Market files to add to the sequences");
  if (!parseFlags(flags, "wing-bench", arguments)) return 0;

  if (const char* const data = std::getenv("WING_TEST_DATA")) plan.recordings = data;
  if (!rows.empty()) plan.rows = splitAtCommas("rows", rows);
  plan.size = tiny ? Size::Tiny : quick ? Size::Quick : Size::Full;
  if (windows.empty()) windows = bySize(plan.size, "3", "1,2,4,8,16", "1,2,3,4,6,8,12,16");
  plan.guesses = guessChoices(methods, windows);
  const std::vector<Suite> chosen = suitesNamed(only);
  if (!plan.output.empty()) onRoot([&] { std::filesystem::create_directories(plan.output); });
  bool accurate = true;
  for (const Suite& suite : chosen) accurate = suite.run(plan) && accurate;
  if (!accurate) throw std::runtime_error("a solve or a check above is INACCURATE or FAILED");
  return 0;
}

}  // namespace
}  // namespace Wing::Bench

int main(int argc, char** argv) {
  return Wing::Tools::runProgram(argc, argv, "wing-bench", Wing::Bench::run);
}
