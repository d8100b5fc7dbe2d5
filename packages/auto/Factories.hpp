// The hook in Belos's factory.
#ifndef WING_AUTO_FACTORIES_HPP
#define WING_AUTO_FACTORIES_HPP

namespace Wing::Auto {

/// From now on the factory wraps what it makes, for each of Tpetra's enabled types.
void addFactories();

}  // namespace Wing::Auto

#endif
