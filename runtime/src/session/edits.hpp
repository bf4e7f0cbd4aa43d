#pragma once

#include "session/session.hpp"

namespace sep::runtime {

void require_editable(const Script& script);

/// Adds the statements of a document, and answers its queries on the model that results.
void add_document(Session& session, const std::shared_ptr<const lang::Document>& document, Reply& reply);

void drop_statement(Session& session, const std::string& name_or_number, Reply& reply);

}  // namespace sep::runtime
