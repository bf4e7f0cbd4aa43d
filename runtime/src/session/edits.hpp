#pragma once

#include "session/session.hpp"

namespace sep::runtime {

/// An expression of constants, or a bare word as text, that is given for the parameter `name`.
Value constant_value(const std::string& name, const std::string& text);

void require_editable(const Script& script);

/// Adds the statements of a document, and answers its queries on the model that results.
void add_document(Session& session, const std::shared_ptr<const lang::Document>& document, Reply& reply);

void drop_statement(Session& session, const std::string& name_or_number, Reply& reply);

}  // namespace sep::runtime
