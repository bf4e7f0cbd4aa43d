#include "base/highs.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace sep::solvers {
namespace {

/// Version 1.12 prints, whatever it is told.
constexpr int least_highs_minor = 13;

std::vector<std::string> highs_candidates() {
  if (const char* named = std::getenv("SEP_HIGHS")) return {named};
  constexpr const char* name = "libhighs.so";
  std::vector<std::string> paths;
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
  if (!error) paths = {folder / name, folder / ".." / "lib" / "sep" / name};
  // In a shared library, such as the Python module.
  if (Dl_info own{}; dladdr(&least_highs_minor, &own) != 0 && own.dli_fname != nullptr && own.dli_fname[0] == '/')
    paths.insert(paths.begin(), std::filesystem::path(own.dli_fname).replace_filename(name));
  paths.insert(paths.end(), {SEP_HIGHS_INSTALLED, "/usr/lib/sep/libhighs.so", "libhighs.so.1"});
  return paths;
}

std::optional<HighsLibrary> bind_highs(void* handle) {
  bool is_whole = true;
  const auto bind = [&]<class Function>(Function*& function, const char* name) {
    function = reinterpret_cast<Function*>(dlsym(handle, name));
    is_whole = is_whole && function != nullptr;
  };
  HighsLibrary library{};
  bind(library.create, "Highs_create");
  bind(library.destroy, "Highs_destroy");
  bind(library.pass_mip, "Highs_passMip");
  bind(library.change_costs, "Highs_changeColsCostByRange");
  bind(library.change_bounds, "Highs_changeColsBoundsByRange");
  bind(library.change_sides, "Highs_changeRowBounds");
  bind(library.set_bool, "Highs_setBoolOptionValue");
  bind(library.set_int, "Highs_setIntOptionValue");
  bind(library.set_double, "Highs_setDoubleOptionValue");
  bind(library.set_solution, "Highs_setSolution");
  bind(library.set_callback, "Highs_setCallback");
  bind(library.start_callback, "Highs_startCallback");
  bind(library.callback_item, "Highs_getCallbackDataOutItem");
  bind(library.run, "Highs_run");
  bind(library.model_status, "Highs_getModelStatus");
  bind(library.get_solution, "Highs_getSolution");
  bind(library.get_int, "Highs_getIntInfoValue");
  bind(library.get_int64, "Highs_getInt64InfoValue");
  bind(library.get_double, "Highs_getDoubleInfoValue");
  // With 64-bit integers these return those, whose low half is what is read.
  HighsLibrary::Int (*size_of_int)(const void*) = nullptr;
  HighsLibrary::Int (*minor_version)() = nullptr;
  bind(size_of_int, "Highs_getSizeofHighsInt");
  bind(minor_version, "Highs_versionMinor");
  const bool fits =
      is_whole && size_of_int(nullptr) == sizeof(HighsLibrary::Int) && minor_version() >= least_highs_minor;
  return fits ? std::optional(library) : std::nullopt;
}

std::optional<HighsLibrary> load_highs() {
  for (const std::string& path : highs_candidates()) {
    void* handle = path.empty() ? nullptr : dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (handle == nullptr) continue;
    if (std::optional<HighsLibrary> library = bind_highs(handle)) return library;
    dlclose(handle);
  }
  return std::nullopt;
}

}  // namespace

const HighsLibrary* highs_library() {
  static const std::optional<HighsLibrary> library = load_highs();
  return library ? &*library : nullptr;
}

}  // namespace sep::solvers
