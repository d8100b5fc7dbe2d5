// The report, for programs that include it by this name.
#ifndef WING_BELOS_REPORT_HPP
#define WING_BELOS_REPORT_HPP

#include "report/Wing_Report.hpp"

#endif
