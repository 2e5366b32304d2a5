// Processes. The host calls declare(), prepare(), on_map() for each selected map in order, and
// finish(), one at a time. A context, and any span that it gives, is valid during that call only.
// An instance may be prepared and then dropped, as in `--check`, so prepare() writes nothing.
#pragma once

#include <array>
#include <functional>
#include <iosfwd>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>
#include <zpost/declaration.hpp>
#include <zpost/kernels.hpp>
#include <zpost/mesh.hpp>
#include <zpost/results.hpp>

namespace zpost {

/// Setup gives handles out, and a Block turns them into values. One may be copied, and is good for
/// the process that asked for it as long as that lives.
class Handle {
  friend struct Internal;
  int slot_ = -1;
};
class Input : public Handle {};
class Output : public Handle {};
class State : public Handle {};
class OutputFile : public Handle {};
struct TensorInput {
  std::array<Input, 6> components{};
};

/// Coefficients by name, as a fit passes them on.
using Coefficients = std::map<std::string, Coefficient>;

/// The points of some consecutive elements of one type or, under `**file node`, some nodes.
/// A shell has the points of a rule through its thickness, from the bottom face to the top face,
/// at each point of its type; the host interpolates the stored layers to them.
/// A block and its spans are valid during the call that got it, on that call's thread.
class Block {
 public:
  virtual ~Block() = default;

  [[nodiscard]] virtual std::size_t size() const = 0;
  virtual std::span<const double> operator[](Input input) const = 0;
  Tensors operator[](const TensorInput& tensor) const {
    Tensors values;
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = (*this)[tensor.components[k]];
    return values;
  }
  virtual std::span<double> operator[](Output output) const = 0;
  virtual std::span<double> operator[](State state) const = 0;
  /// Room for size() values, another on each call, until the end of this block's call.
  [[nodiscard]] virtual std::span<double> scratch() const = 0;
  [[nodiscard]] virtual double time() const = 0;
  /// The index of the first point among all the mesh's points (or nodes).
  [[nodiscard]] virtual std::size_t first_point() const = 0;

  // Not at nodes:

  /// Each point's volume, with thickness and `**symmetry`. A local process reads `dV` instead.
  [[nodiscard]] virtual std::span<const double> volumes() const = 0;
  [[nodiscard]] virtual Index first_element() const = 0;
  /// The quadrature weights of one element; their count is the number of points that each has.
  [[nodiscard]] virtual std::span<const double> weights() const = 0;
  /// The index of the set given to Setup::split() that these elements are in.
  [[nodiscard]] virtual std::size_t part() const = 0;
};

/// A point in the file's numbering.
struct PointName {
  Id element = 0;                ///< At nodes, the node.
  int point = 0;                 ///< From 1; at nodes, 0.
  std::optional<double> zeta{};  ///< In a shell, from -1 at the bottom face to 1 at the top.
};

/// What a process can do at a map and at the end.
class Context {
 public:
  virtual ~Context() = default;

  /// Calls `work` for every block of the region, from several threads at once. It may write to
  /// its block's outputs and states, and must treat everything else as read-only.
  void for_each_block(const std::function<void(const Block&)>& work) {
    sweep([&](std::size_t, const Block& block) { work(block); });
  }
  /// The same with `work(block, sum)`, which adds to a copy of `zero`. The copies are joined by
  /// `+=` in mesh order, so the number of threads does not change a digit.
  template <class Sum, class Work>
  Sum reduce(const Sum& zero, const Work& work) {
    struct alignas(64) Lane {
      Sum sum;
    };
    std::vector<Lane> sums(lanes(), Lane{zero});
    sweep([&](std::size_t lane, const Block& block) { work(block, sums[lane].sum); });
    Sum total = zero;
    for (const Lane& lane : sums) total += lane.sum;
    return total;
  }
  /// The same on one thread, in mesh order.
  virtual void for_each_block_in_order(const std::function<void(const Block&)>& work) = 0;
  /// Calls `work(0)` to `work(count - 1)` on the job's threads.
  virtual void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) = 0;

  // Only these may also be called inside a sweep or parallel_for().

  [[nodiscard]] virtual const Mesh& mesh() const = 0;
  /// Of the nodes; moved under `**volume deformed`.
  [[nodiscard]] virtual std::span<const Vector3> coordinates() const = 0;
  /// The one in force for a plane element or a shell.
  [[nodiscard]] virtual double thickness(Index element) const = 0;
  [[nodiscard]] virtual double symmetry() const = 0;
  [[nodiscard]] virtual PointName name_of(std::size_t point) const = 0;
  /// False if no process and no output reads it, so that a global process may skip the work.
  [[nodiscard]] virtual bool is_wanted(Output output) const = 0;

  // On the hook's own thread only.

  virtual Results& results() = 0;
  /// The file gets its name only when the whole job has succeeded.
  virtual std::ostream& stream(OutputFile file) = 0;

 protected:
  [[nodiscard]] virtual std::size_t lanes() const = 0;
  virtual void sweep(const std::function<void(std::size_t lane, const Block&)>& work) = 0;
};

/// One stored state of the results.
class Map : public Context {
 public:
  /// From 1, in file order.
  [[nodiscard]] virtual std::size_t number() const = 0;
  [[nodiscard]] virtual double time() const = 0;
  /// Empty without `**load`, and for a map that its file does not list.
  [[nodiscard]] virtual std::optional<double> load() const = 0;
  /// Adds a row to the table `main`: map, time, the load if there is one, then `values`.
  virtual void add_row(const Row& values) = 0;
};

/// After the last map. Blocks have their states, outputs and volumes, but no inputs.
class Finish : public Context {
 public:
  /// The final values for `*coefficients_from`; see Setup::offer().
  virtual void offer(const Coefficients& coefficients) = 0;
  /// Writes a material file with the job's units: YAML if its name ends in .yaml or .yml.
  virtual void write_material(OutputFile file, const std::string& section,
                              const Coefficients& coefficients, const std::string& source) = 0;
};

class Process;

/// The plan, before any bulk data is read. A name that does not exist throws Error. For the thread
/// of prepare() only.
class Setup {
 public:
  virtual ~Setup() = default;

  /// A variable of the results or of an earlier process.
  virtual Input input(const std::string& name) = 0;
  /// The components `name11` to `name31`.
  virtual TensorInput tensor(const std::string& name) = 0;
  /// The same for a process that needs no directions: if the results have only the principal
  /// values, these are the diagonal.
  virtual TensorInput tensor_or_principal(const std::string& name) = 0;
  [[nodiscard]] virtual bool has_variable(const std::string& name) = 0;
  virtual Output output(const std::string& name) = 0;
  /// An output in proportion to the risk per volume. Pictures show each element's share of it.
  virtual Output risk_output(const std::string& name) = 0;
  /// A value for each point that lasts from map to map.
  virtual State state(double initial) = 0;
  State state() { return state(0); }
  /// A file to write, beside the deck or under `-o`.
  virtual OutputFile output_file(const std::string& name) = 0;

  /// Whether the deck has this option of the process.
  [[nodiscard]] virtual bool given(const std::string& option) const = 0;
  /// Throws Error at that option or coefficient if it was given, else at the process.
  [[noreturn]] virtual void fail(const std::string& entry, const std::string& message) const = 0;
  virtual Results& results() = 0;

  /// It lasts through finish(), and is the one that Context::mesh() gives.
  [[nodiscard]] virtual const Mesh& mesh() = 0;
  /// The members of the node set that the next word names.
  [[nodiscard]] virtual std::vector<Index> node_set(Arguments& name) = 0;
  /// The numbers of the selected maps, ascending. Those that lack an input will be skipped.
  [[nodiscard]] virtual std::vector<std::size_t> maps() = 0;
  [[nodiscard]] virtual bool has_load() const = 0;
  /// The deck's or the material's name for a unit, such as "MPa" or "mm^3"; empty if unknown.
  [[nodiscard]] virtual std::string unit_name(Dimension dimension) const = 0;

  /// Has the host run another process first, on the same region and maps, with `options` as in a
  /// deck. Only this process sees its variables.
  virtual void run(const std::string& process, const std::string& options) = 0;
  /// Streams a results file (if empty, the deck's) through `helper`, which is prepared now and
  /// finished before this process. It reports to this process's results, and must live as long.
  /// `block_options`, such as `load` or `elset`, replace those in force.
  virtual void delegate(Process& helper, const std::filesystem::path& results,
                        const std::vector<Arguments>& block_options) = 0;
  /// This process gets no maps itself, so the job may have no results file.
  virtual void without_maps() = 0;

  /// Divides the region into the element sets that the next word of each names; they must not
  /// overlap. The remaining elements are one more part if `keep_rest`, else left out with a
  /// warning. Returns whether there is such a part.
  virtual bool split(std::vector<Arguments> sets, bool keep_rest) = 0;
  /// Sets the coefficients that `declare` binds from the material file that the next word names,
  /// and records them under `label`. `*model_coef` overrides them.
  virtual void read_material(Arguments& file, const std::string& label,
                             const std::function<void(Declaration&)>& declare) = 0;
  /// Lets later processes say `*coefficients_from`. They are checked with these provisional
  /// values, and run with those of Finish::offer().
  virtual void offer(const Coefficients& provisional) = 0;
  /// What the coefficients that this process offers or writes hold for.
  virtual void state_conditions(const std::string& text) = 0;
  /// Those of the fit of `*coefficients_from`, else the material's; empty if none are stated.
  [[nodiscard]] virtual std::string conditions() const = 0;
};

/// A global process: it integrates over a region and fills tables, and may make variables too.
class Process {
 public:
  virtual ~Process() = default;
  virtual void declare(Declaration& /*declaration*/) {}
  virtual void prepare(Setup& /*setup*/) {}
  virtual void on_map(Map& /*map*/) {}
  virtual void finish(Finish& /*finish*/) {}
  /// A local process follows `**file`, so it may work at nodes.
  [[nodiscard]] virtual bool is_local() const { return false; }
};

/// Maps each point's history to new variables.
class LocalProcess : public Process {
 public:
  /// Called from several threads at once.
  virtual void compute(const Block& block) const = 0;

  void on_map(Map& map) override {
    map.for_each_block([this](const Block& block) { compute(block); });
  }
  [[nodiscard]] bool is_local() const override { return true; }
};

}  // namespace zpost
