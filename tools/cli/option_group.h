// A typed front end to CLI11, for declaring options and their help text.
#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <string>
#include <utility>
#include <vector>

#include "values.h"

namespace cli {

// Declares options under one heading of the help.
class OptionGroup {
 public:
  OptionGroup(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  template <class Target, class Parse>
  CLI::Option* add(const std::string& name, const std::string& form, Target& target, Parse parse,
                   const std::string& help) {
    const auto assign = [name, &target, parse](const std::string& text) { target = parse_value(name, parse, text); };
    return command_.add_option_function<std::string>(name, assign, help)->type_name(form)->group(heading_)->take_last();
  }

  // Adds an option that may be given many times, with one value each time.
  template <class Value, class Parse>
  CLI::Option* add_list(const std::string& name, const std::string& form, std::vector<Value>& target, Parse parse,
                        const std::string& help) {
    const auto append = [name, &target, parse](const std::vector<std::string>& texts) {
      for (const std::string& text : texts) target.push_back(parse_value(name, parse, text));
    };
    return command_.add_option_function<std::vector<std::string>>(name, append, help)
        ->type_name(form)
        ->group(heading_)
        ->allow_extra_args(false);
  }

  CLI::Option* add_text(const std::string& name, const std::string& form, auto& target, const std::string& help) {
    return add(
        name, form, target, [](const std::string& text) { return text; }, help);
  }

  template <class Target>
  CLI::Option* add_choice(const std::string& name, Target& target,
                          const std::vector<std::pair<std::string, Target>>& choices, const std::string& help) {
    std::string form;
    for (const auto& choice : choices) form += (form.empty() ? "" : "|") + choice.first;
    const auto parse = [choices, form](const std::string& text) {
      for (const auto& [word, value] : choices) {
        if (word == text) return value;
      }
      throw UsageError("expected " + form + ", but got '" + text + "'");
    };
    return add(name, form, target, parse, help);
  }

  template <class Integer>
  CLI::Option* add_integer(const std::string& name, Integer& target, std::int64_t low, std::int64_t high,
                           const std::string& help) {
    const auto parse = [low, high](const std::string& text) {
      return static_cast<Integer>(parse_integer(text, low, high));
    };
    return add(name, std::to_string(low) + ".." + std::to_string(high), target, parse,
               help + " [" + std::to_string(target) + "]");
  }

  // A switch with no value after it is on.
  CLI::Option* add_switch(const std::string& name, bool& target, const std::string& help) {
    const auto parse = [](const std::string& text) {
      if (text != "on" && text != "off" && !text.empty()) throw UsageError("expected on|off, but got '" + text + "'");
      return text != "off";
    };
    return add(name, "on|off", target, parse, help)->type_size(0, 1);
  }

 private:
  static auto parse_value(const std::string& name, const auto& parse, const std::string& text) try {
    return parse(text);
  } catch (const UsageError& error) {
    throw UsageError(name + ": " + error.what());
  }

  CLI::App& command_;
  std::string heading_;
};

}  // namespace cli
