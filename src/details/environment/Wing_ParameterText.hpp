// A parameter list in XML or YAML.
#ifndef WING_PARAMETERTEXT_HPP
#define WING_PARAMETERTEXT_HPP

#include <Teuchos_ParameterList.hpp>

namespace Wing::Details {

/// The list, under the name that the text gives it. Errors start with `path`.
Teuchos::ParameterList parseParameters(const std::string& text, const std::string& path);

}  // namespace Wing::Details

#endif
