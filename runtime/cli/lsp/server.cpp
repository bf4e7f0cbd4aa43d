#include "server.hpp"

#include <poll.h>
#include <unistd.h>

#include <chrono>
#include <map>

#include "buffer.hpp"
#include "problems.hpp"
#include "survey.hpp"
#include "worker.hpp"

namespace sep::lsp {
namespace {

/// How long a request waits for a survey, before it makes do with the one before.
constexpr std::chrono::milliseconds patience(700);

// The protocol's errors.
enum class Fault : std::int16_t {
  no_json = -32700,
  invalid_request = -32600,
  unknown_method = -32601,
  invalid_parameters = -32602,
  not_initialised = -32002
};

void send_fault(const Json& id, Fault fault, const std::string& message) {
  Channel::send({{"id", id}, {"error", {{"code", fault}, {"message", message}}}});
}

Json introduction() {
  constexpr int incremental = 2;
  return {{"capabilities",
           {{"positionEncoding", "utf-16"},
            {"textDocumentSync", {{"openClose", true}, {"change", incremental}, {"save", true}}},
            {"completionProvider", {{"triggerCharacters", Json::array({"."})}}},
            {"hoverProvider", true},
            {"definitionProvider", true},
            {"documentFormattingProvider", true},
            {"codeActionProvider", {{"codeActionKinds", Json::array({"quickfix"})}}}}},
          {"serverInfo", {{"name", "sep"}, {"version", SEP_VERSION}}}};
}

void publish(const Buffer& buffer) {
  Json parameters{{"uri", buffer.uri}, {"diagnostics", buffer.problems}};
  if (buffer.version.is_number()) parameters["version"] = buffer.version;
  Channel::send({{"method", "textDocument/publishDiagnostics"}, {"params", parameters}});
}

std::string changed(const Text& text, const Json& change) {
  const Span span = change.contains("range") && !change.at("range").is_null() ? text.span_of(change.at("range"))
                                                                              : Span{0, text.bytes().size()};
  return std::string(text.bytes()).replace(span.begin, span.end - span.begin, change.at("text").get<std::string>());
}

class Server {
 public:
  int run() {
    for (bool is_connected = true; is_connected;) {
      std::array<pollfd, 2> sources{{{STDIN_FILENO, POLLIN, 0}, {worker_ ? worker_->descriptor() : -1, POLLIN, 0}}};
      poll(sources.data(), sources.size(), -1);
      if (sources[1].revents != 0) hear_worker();
      if (sources[0].revents != 0) is_connected = channel_.receive();
      while (const std::optional<Json> message = channel_.next()) {
        if (message->contains("method") && message->at("method") == "exit") return stage_ == Stage::shut_down ? 0 : 1;
        take(*message);
      }
      for (auto& entry : buffers_) {
        if (!worker_ && entry.second.needs_survey) start_survey(entry.second);
      }
    }
    return stage_ == Stage::shut_down ? 0 : 1;
  }

 private:
  enum class Stage : std::uint8_t { starting, serving, shut_down };

  void take(const Json& message) {
    if (!message.is_object())
      return send_fault(nullptr, message.is_discarded() ? Fault::no_json : Fault::invalid_request,
                        "this is no JSON object");
    const bool is_request = message.contains("id");
    if (!message.contains("method")) return;
    try {
      const auto method = message.at("method").get<std::string>();
      const Json parameters = message.value("params", Json::object());
      if (is_request) return take_request(message.at("id"), method, parameters);
      if (stage_ == Stage::serving) take_notice(method, parameters);
    } catch (const Json::exception& error) {
      if (is_request) send_fault(message.at("id"), Fault::invalid_parameters, error.what());
    }
  }

  void take_request(const Json& id, const std::string& method, const Json& parameters) {
    if (stage_ == Stage::shut_down) return send_fault(id, Fault::invalid_request, "the server has shut down");
    if (stage_ == Stage::starting && method != "initialize")
      return send_fault(id, Fault::not_initialised, "`initialize` comes first");
    if (method == "initialize" || method == "shutdown") {
      stage_ = method == "initialize" ? Stage::serving : Stage::shut_down;
      return Channel::send({{"id", id}, {"result", stage_ == Stage::serving ? introduction() : Json()}});
    }
    using Answer = Json (*)(const Buffer&, const Json&);
    static const std::map<std::string, Answer> answers{
        {"textDocument/completion",
         [](const Buffer& in, const Json& at) { return in.completions(in.text.offset_of(at.at("position"))); }},
        {"textDocument/hover",
         [](const Buffer& in, const Json& at) { return in.hover(in.text.offset_of(at.at("position"))); }},
        {"textDocument/definition",
         [](const Buffer& in, const Json& at) { return in.definition(in.text.offset_of(at.at("position"))); }},
        {"textDocument/formatting", [](const Buffer& in, const Json&) { return in.formatting(); }},
        {"textDocument/codeAction", [](const Buffer& in, const Json& at) {
           return fixes_for(in.problems, in.text, in.uri, in.text.span_of(at.at("range")));
         }}};
    const auto answer = answers.find(method);
    if (answer == answers.end()) return send_fault(id, Fault::unknown_method, "sep does not answer " + method);
    const auto buffer = buffers_.find(parameters.at("textDocument").at("uri").get<std::string>());
    if (buffer != buffers_.end()) await_survey(buffer->second);
    Channel::send(
        {{"id", id}, {"result", buffer != buffers_.end() ? answer->second(buffer->second, parameters) : Json()}});
  }

  void take_notice(const std::string& method, const Json& parameters) {
    // A table may be what was saved.
    if (method == "textDocument/didSave" || method == "workspace/didChangeWatchedFiles") {
      for (auto& entry : buffers_) entry.second.needs_survey = true;
    }
    if (method != "textDocument/didOpen" && method != "textDocument/didChange" && method != "textDocument/didClose")
      return;
    const Json& about = parameters.at("textDocument");
    const auto uri = about.at("uri").get<std::string>();
    if (method != "textDocument/didOpen" && !buffers_.contains(uri)) return;
    Buffer& buffer = buffers_[uri];
    Text text = method == "textDocument/didOpen" ? Text(about.at("text").get<std::string>()) : buffer.text;
    for (const Json& change : parameters.value("contentChanges", Json::array())) text = Text(changed(text, change));
    if (surveyed_ == &buffer) stop_survey();
    std::tie(buffer.uri, buffer.version, buffer.problems) =
        std::tuple(uri, about.value("version", Json()), Json::array());
    if (method == "textDocument/didClose") {
      publish(buffer);
      buffers_.erase(uri);
      return;
    }
    buffer.set_text(text.bytes());
    buffer.problems = problems_of(buffer.document.diagnostics, buffer.text, path_of(uri));
    if (!buffer.document.ok()) publish(buffer);
    // What is being typed goes before any other document.
    if (surveyed_ != nullptr) surveyed_->needs_survey = true;
    start_survey(buffer);
  }

  void stop_survey() {
    worker_.reset();
    surveyed_ = nullptr;
  }

  void start_survey(Buffer& buffer) {
    stop_survey();
    buffer.needs_survey = false;
    owes_problems_ = buffer.document.ok();
    deadline_ = std::chrono::steady_clock::now() + patience;
    worker_.emplace([&](const Worker::Tell& tell) { survey(buffer.text, buffer.document, path_of(buffer.uri), tell); });
    surveyed_ = &buffer;
    if (worker_->descriptor() < 0) end_survey();
  }

  void end_survey() {
    if (owes_problems_) {
      const lang::Diagnostic note{lang::Severity::note,
                                  "only the syntax was checked, as the model takes too much time or memory",
                                  "`sep check` checks all of it"};
      surveyed_->problems = problems_of({note}, surveyed_->text, surveyed_->uri);
      publish(*surveyed_);
    }
    stop_survey();
  }

  void hear_worker() {
    const bool goes_on = worker_->receive([&](const Json& news) {
      // A table whose statement is broken just now keeps its columns.
      if (news.contains("columns") && surveyed_->document.ok()) surveyed_->columns = Json::object();
      if (news.contains("columns")) surveyed_->columns.update(news.at("columns"));
      if (news.contains("shapes")) surveyed_->shapes = news.at("shapes");
      if (!news.contains("problems")) return;
      surveyed_->problems = news.at("problems");
      owes_problems_ = false;
      publish(*surveyed_);
    });
    if (!goes_on) end_survey();
  }

  void await_survey(Buffer& buffer) {
    if (buffer.needs_survey && surveyed_ != nullptr && surveyed_ != &buffer) surveyed_->needs_survey = true;
    if (buffer.needs_survey) start_survey(buffer);
    while (surveyed_ == &buffer) {
      const auto left =
          std::chrono::duration_cast<std::chrono::milliseconds>(deadline_ - std::chrono::steady_clock::now());
      pollfd source{worker_->descriptor(), POLLIN, 0};
      if (left.count() <= 0 || poll(&source, 1, static_cast<int>(left.count())) <= 0) return;
      hear_worker();
    }
  }

  Channel channel_;
  Stage stage_ = Stage::starting;
  std::map<std::string, Buffer> buffers_;
  // The survey under way.
  std::optional<Worker> worker_;
  Buffer* surveyed_ = nullptr;
  bool owes_problems_ = false;
  std::chrono::steady_clock::time_point deadline_;
};

}  // namespace

int serve() { return Server().run(); }

}  // namespace sep::lsp
