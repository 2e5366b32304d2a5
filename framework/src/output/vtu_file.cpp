#include "output/vtu_file.hpp"

#include <fmt/core.h>

#include <bit>
#include <limits>
#include <ostream>

#include "output/markup.hpp"

namespace zpost {
namespace {

/// VTK's numbers for the cell types, in the order of Shape.
constexpr std::array<std::uint8_t, 14> cell_types{0,  1,  3,  21, 5,  22, 9,
                                                  23, 10, 24, 13, 26, 12, 25};

/// VTK's wedge is the mirror image of ours: its first triangle faces away from the second.
constexpr std::array<std::uint8_t, 15> wedge_order{0, 2,  1,  3, 5,  4,  8, 7,
                                                   6, 11, 10, 9, 12, 14, 13};

template <class T>
void write_bytes(std::ostream& out, std::span<const T> values) {
  out.write(reinterpret_cast<const char*>(values.data()),
            static_cast<std::streamsize>(values.size_bytes()));
}

class GridWriter {
 public:
  GridWriter(std::ostream& out, const Mesh& mesh) : out_(out), mesh_(mesh) {
    for (Index e = 0; e < mesh.element_ids().size(); ++e) {
      if (mesh.type(e).shape == Shape::none) continue;
      cells_.push_back(e);
      connections_ += mesh.nodes(e).size();
    }
  }

  void write(std::size_t map, double time, const std::vector<VtuArray>& arrays) {
    const std::size_t nodes = mesh_.node_ids().size();
    markup_ = fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{}Endian" header_type="UInt64">
<UnstructuredGrid>
<FieldData>
<DataArray type="Int64" Name="map" NumberOfTuples="1" format="ascii">{}</DataArray>
<DataArray type="Float64" Name="time" NumberOfTuples="1" format="ascii">{}</DataArray>
</FieldData>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
)",
                          std::endian::native == std::endian::little ? "Little" : "Big", map, time,
                          nodes, cells_.size());
    add("Float64", "Points", 3, nodes * sizeof(Vector3),
        [&] { write_bytes(out_, mesh_.coordinates()); });
    markup_ += "</Points>\n<Cells>\n";
    add_cells();
    markup_ += "</Cells>\n<PointData>\n";
    add("Int64", "node_id", 1, nodes * sizeof(Id), [&] { write_bytes(out_, mesh_.node_ids()); });
    for (const VtuArray& array : arrays) {
      if (array.at_nodes) add_values(array);
    }
    markup_ += "</PointData>\n<CellData>\n";
    add_for_cells<Id>("Int64", "element_id", [&](Index e) { return mesh_.element_ids()[e]; });
    for (const VtuArray& array : arrays) {
      if (!array.at_nodes) add_values(array);
    }
    markup_ += "</CellData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_";
    flush();
    out_ << "\n</AppendedData>\n</VTKFile>\n";
  }

 private:
  struct Appended {
    /// What comes before the value of its offset.
    std::string markup;
    std::uint64_t bytes;
    std::function<void()> write;
  };

  void add(const char* type, const std::string& name, std::size_t components, std::size_t bytes,
           std::function<void()> write_data) {
    markup_ += fmt::format(
        R"(<DataArray type="{}" Name="{}"{} format="appended" offset=")", type, escaped(name),
        components > 1 ? fmt::format(R"( NumberOfComponents="{}")", components) : "");
    appended_.push_back({std::exchange(markup_, "\"/>\n"), bytes, std::move(write_data)});
  }

  template <class T, class ValueOf>
  void add_for_cells(const char* type, const char* name, ValueOf value_of) {
    add(type, name, 1, cells_.size() * sizeof(T), [this, value_of]() mutable {
      std::vector<T> values;
      values.reserve(cells_.size());
      for (const Index e : cells_) values.push_back(value_of(e));
      write_bytes<T>(out_, values);
    });
  }

  void add_cells() {
    add("UInt32", "connectivity", 1, connections_ * sizeof(Index), [this] {
      std::vector<Index> connectivity;
      connectivity.reserve(connections_);
      for (const Index e : cells_) {
        const std::span<const Index> nodes = mesh_.nodes(e);
        const Shape shape = mesh_.type(e).shape;
        const bool is_wedge = shape == Shape::wedge6 || shape == Shape::wedge15;
        for (std::size_t k = 0; k < nodes.size(); ++k) {
          connectivity.push_back(nodes[is_wedge ? wedge_order[k] : k]);
        }
      }
      write_bytes<Index>(out_, connectivity);
    });
    add_for_cells<std::int64_t>("Int64", "offsets", [this, end = std::int64_t{0}](Index e) mutable {
      return end += std::ssize(mesh_.nodes(e));
    });
    add_for_cells<std::uint8_t>("UInt8", "types", [this](Index e) {
      return cell_types.at(static_cast<std::size_t>(mesh_.type(e).shape));
    });
  }

  void add_values(const VtuArray& array) {
    const std::size_t width = array.components;
    const std::size_t members = (array.at_nodes ? mesh_.node_ids() : mesh_.element_ids()).size();
    const std::size_t kept = array.at_nodes ? members : cells_.size();
    add("Float64", array.name, width, kept * width * sizeof(double), [=, this, &array] {
      values_.assign(members * width, std::numeric_limits<double>::quiet_NaN());
      array.fill(values_);
      for (std::size_t k = 0; kept < members && k < kept * width; ++k) {
        values_[k] = values_[cells_[k / width] * width + k % width];
      }
      write_bytes<double>(out_, {values_.data(), kept * width});
    });
  }

  /// The data go in the reverse order of their tags. meshio rewrites each offset as it reads on,
  /// and would otherwise take a rewritten one for that of a later array.
  void flush() {
    std::uint64_t offset = 0;
    for (const Appended& array : appended_) offset += sizeof array.bytes + array.bytes;
    for (const Appended& array : appended_) {
      offset -= sizeof array.bytes + array.bytes;
      out_ << array.markup << std::to_string(offset);
    }
    out_ << markup_;
    for (; !appended_.empty(); appended_.pop_back()) {
      write_bytes<std::uint64_t>(out_, {&appended_.back().bytes, 1});
      appended_.back().write();
    }
  }

  std::ostream& out_;
  const Mesh& mesh_;
  std::vector<Index> cells_;
  std::size_t connections_ = 0;
  std::string markup_;
  std::vector<Appended> appended_;
  std::vector<double> values_;
};

}  // namespace

void write_vtu(std::ostream& out, const Mesh& mesh, std::size_t map, double time,
               const std::vector<VtuArray>& arrays) {
  GridWriter(out, mesh).write(map, time, arrays);
}

void write_pvd(std::ostream& out, const std::vector<PvdEntry>& entries) {
  out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n";
  for (const PvdEntry& entry : entries) {
    out << fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", entry.timestep,
                       escaped(entry.file));
  }
  out << "</Collection>\n</VTKFile>\n";
}

}  // namespace zpost
