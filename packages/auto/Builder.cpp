// The hook in Stratimikos. Its builder has no registry that others could add to, so this takes the
// place of its constructor: by the same symbol where a shared library is loaded before Stratimikos,
// and by the linker's --wrap. CMakeLists.txt gives the symbols.
#include <dlfcn.h>

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Wing_Stratimikos.hpp>

#include "auto/Nesting.hpp"
#include "auto/Unwrapped.hpp"

namespace Wing::Auto {

using Builder = Stratimikos::DefaultLinearSolverBuilder;
using Text = const std::string&;

// The builder of 13.2 cannot replace a type. An explicit instantiation may name its private
// members.
void removeType(Builder& builder, Text type);

template <auto namesOf, auto strategiesOf>
struct RemovalOfType {
  static void remove(Builder& builder, Text type) {
    auto& names = builder.*namesOf;
    const auto k = static_cast<int>(std::find(names.begin(), names.end(), type) - names.begin());
    if (k == names.size()) return;
    names.remove(k);
    (builder.*strategiesOf).remove(k);
  }
  friend void removeType(Builder& builder, Text type) { remove(builder, type); }
};

template struct RemovalOfType<&Builder::validLowsfNames_, &Builder::lowsfArray_>;

namespace {

void standInForBelos(Builder& builder) {
  removeType(builder, "Belos");
  builder.setLinearSolveStrategyFactory(Details::stratimikosStrategy(isInnerSolve), "Belos");
  countBuilder();
}

}  // namespace

#ifdef WING_BUILDER_TAKES_BOOL
#define WING_PARAMETERS Text a, Text b, Text c, Text d, Text e, Text f, const bool &g
#define WING_ARGUMENTS a, b, c, d, e, f, g
#else
#define WING_PARAMETERS Text a, Text b, Text c, Text d, Text e, Text f
#define WING_ARGUMENTS a, b, c, d, e, f
#endif

// The constructor of a whole object; and that of a base, which also takes the table of its virtual
// bases.
void wrappedWhole(Builder* self, WING_PARAMETERS) __asm__("__wrap_" WING_WHOLE_BUILDER);
void wrappedBase(Builder* self, void* table, WING_PARAMETERS) __asm__("__wrap_" WING_BASE_BUILDER);
using Whole = decltype(wrappedWhole);
using Base = decltype(wrappedBase);

#ifdef WING_AUTO_IS_SHARED
Whole interposedWhole __asm__(WING_WHOLE_BUILDER);
Base interposedBase __asm__(WING_BASE_BUILDER);

void interposedWhole(Builder* self, WING_PARAMETERS) {
  reinterpret_cast<Whole*>(dlsym(RTLD_NEXT, WING_WHOLE_BUILDER))(self, WING_ARGUMENTS);
  standInForBelos(*self);
}

void interposedBase(Builder* self, void* table, WING_PARAMETERS) {
  reinterpret_cast<Base*>(dlsym(RTLD_NEXT, WING_BASE_BUILDER))(self, table, WING_ARGUMENTS);
  standInForBelos(*self);
}

namespace {

// Those above, or Stratimikos's where it was linked first.
void realWhole(Builder* self, WING_PARAMETERS) {
  reinterpret_cast<Whole*>(dlsym(RTLD_DEFAULT, WING_WHOLE_BUILDER))(self, WING_ARGUMENTS);
}

void realBase(Builder* self, void* table, WING_PARAMETERS) {
  reinterpret_cast<Base*>(dlsym(RTLD_DEFAULT, WING_BASE_BUILDER))(self, table, WING_ARGUMENTS);
}

}  // namespace
#else
Whole realWhole __asm__("__real_" WING_WHOLE_BUILDER);
Base realBase __asm__("__real_" WING_BASE_BUILDER);
#endif

void wrappedWhole(Builder* self, WING_PARAMETERS) {
  realWhole(self, WING_ARGUMENTS);
  standInForBelos(*self);
}

void wrappedBase(Builder* self, void* table, WING_PARAMETERS) {
  realBase(self, table, WING_ARGUMENTS);
  standInForBelos(*self);
}

}  // namespace Wing::Auto
