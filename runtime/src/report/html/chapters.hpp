#pragma once

#include "report/chapters.hpp"

namespace sep::runtime::html {

/// A section for each chapter of the topic.
std::string chapter_sections(const Outcome& outcome, Topic topic);

}  // namespace sep::runtime::html
