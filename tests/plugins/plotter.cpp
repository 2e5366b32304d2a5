// A process that declares whatever plot its options describe.
#include <cmath>
#include <zpost/plugin.hpp>

namespace {

using namespace zpost;

class Plotter : public Process {
 public:
  void declare(Declaration& declaration) override {
    declaration.option("text", text_, "the title, the axis labels, an answer and a warning");
    declaration.option("log_x", plot_.log_x, "a logarithmic x axis");
    declaration.option("log_y", plot_.log_y, "a logarithmic y axis");
    declaration.option("noise", noise_, "adds a line, points and a table of that length");
    declaration
        .parsed_option("curve", "LABEL STYLE X Y...", "a curve; nan may stand for a number",
                       [this](Arguments& words) { add_curve(words); })
        .repeatable();
  }

  void prepare(Setup& setup) override { setup.without_maps(); }

  void finish(Finish& finish) override {
    Results& results = finish.results();
    if (noise_ > 0) add_noise(results);
    plot_.title = text_;
    plot_.x_label = "x " + text_;
    plot_.y_label = "y " + text_;
    results.plot(plot_);
    results.answer(text_, text_);
    results.warn(text_);
    results.add_row(text_, {{text_, text_}});
  }

 private:
  void add_curve(Arguments& words) {
    Curve& curve = plot_.curves.emplace_back(Curve{words.word()});
    const std::string style = words.choice({"line", "dashed", "points"});
    if (style != "line")
      curve.style = style == "dashed" ? Curve::Style::dashed : Curve::Style::points;
    while (!words.done()) {
      curve.x.push_back(parse_number(words.word()).value_or(NAN));
      curve.y.push_back(parse_number(words.word()).value_or(NAN));
    }
  }

  /// Between -1 and 1, but for one peak of 2.
  void add_noise(Results& results) {
    Curve curve{"noise"};
    for (int k = 0; k < noise_; ++k) {
      curve.x.push_back(k);
      curve.y.push_back(k == noise_ / 3 ? 2 : std::sin(1.0 * k * k));
      results.add_row("noise", {{"k", std::int64_t{k}}});
    }
    plot_.curves.push_back(curve);
    curve.style = Curve::Style::points;
    plot_.curves.push_back(curve);
  }

  std::string text_ = "Title";
  int noise_ = 0;
  Plot plot_;
};

}  // namespace

ZPOST_PLUGIN(registry) { registry.add<Plotter>("plotter"); }
