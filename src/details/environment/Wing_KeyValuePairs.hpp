// Wing's options as one line of text.
#ifndef WING_KEYVALUEPAIRS_HPP
#define WING_KEYVALUEPAIRS_HPP

#include <Teuchos_ParameterList.hpp>
#include <optional>

namespace Wing::Details {

/// "Key=Value;Key=Value", also with a comma or a line between the pairs. Quotes keep a value whole.
/// It gets the type of its key where it can, and else stays a string, which readOptions() then
/// refuses by name.
Teuchos::ParameterList parsePairs(const std::string& text);

/// With Wing's own letter case in each key that it knows.
Teuchos::ParameterList withProperKeys(const Teuchos::ParameterList& list);

/// 1, true, yes and on, or their opposites, in any letter case.
std::optional<bool> parseTruth(const std::string& text);

}  // namespace Wing::Details

#endif
