#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/check.h"
#include "scene/access.h"

namespace tessera {

// Copy-on-write: returns the object for writing, and first copies it if it has another owner.
template <class T>
T& unshare(std::shared_ptr<T>& shared) {
  if (shared.use_count() > 1) shared = std::make_shared<T>(*shared);
  std::atomic_thread_fence(std::memory_order_acquire);  // Orders another owner's last reads before our writes.
  return *shared;
}

// Returns a stamp that is unique in the process, so that a stale or foreign handle is never taken for a valid one.
inline std::uint64_t new_stamp() {
  static std::atomic<std::uint64_t> last = 0;
  return ++last;
}

// The edit stamps that a caller of `Slots::changes` has seen so far.
struct SeenEdits {
  std::vector<std::uint64_t> pages, slots;
};

// A slot map: a table of values that are addressed by generational handles. Its pages are copy-on-write, so copies of
// the table share them.
template <class Id, class Value>
class Slots {
 public:
  explicit Slots(const char* kind) : kind_(kind) {}

  Id add(Value value) {
    if (first_free_ == no_slot && end_ == pages_.size() * page_size) {
      pages_.push_back(std::make_shared<Page>());
      page_edits_.push_back(0);
    }
    const std::uint32_t index = first_free_ == no_slot ? end_ : first_free_;
    Slot& slot = writable(index);
    end_ += index == end_ ? 1 : 0;
    first_free_ = slot.next_free;
    slot = {std::move(value), new_stamp()};
    ++size_;
    return detail::Access::handle<Id>(index, slot.stamp);
  }

  // Returns the slot that holds an unedited import of another table's value, or adds `make()` as that import.
  Id import_from(const Slots& source, Id id, const auto& make) {
    const std::uint64_t origin = source.origin_of(source.checked(id));
    if (!imports_) imports_ = std::make_shared<Imports>();
    if (const auto known = imports_->find(origin); known != imports_->end()) return id_at(known->second);
    const Id added = add(make());
    const std::uint32_t index = detail::Access::slot(added);
    Slot& slot = writable(index);
    unshare(imports_).emplace(origin, index);
    slot.origin = origin;
    return added;
  }

  void remove(Id id) {
    const std::uint32_t index = checked(id);
    require(readable(index).users == 0, "the ", kind_, " cannot be removed while it is in use");
    writable(index) = {.next_free = std::exchange(first_free_, index)};
    --size_;
  }

  [[nodiscard]] bool contains(Id id) const {
    const std::uint32_t index = detail::Access::slot(id);
    return id && index < end_ && readable(index).stamp == detail::Access::stamp(id);
  }

  const Value& operator[](Id id) const { return readable(checked(id)).value; }
  Value& edit(Id id) { return writable(checked(id)).value; }

  // Adds `change` to a value's reference count. A null handle is ignored.
  void count_users(Id id, int change) {
    if (id) unshare(pages_[checked(id) / page_size]).slots[checked(id) % page_size].users += change;
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  // These serve loops over all values. Slot indices are less than `end()`, and `at` returns null for a free slot.
  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] const Value* at(std::size_t index) const {
    const Slot& slot = readable(index);
    return slot.stamp == 0 ? nullptr : &slot.value;
  }

  [[nodiscard]] Id id_at(std::uint32_t index) const { return detail::Access::handle<Id>(index, readable(index).stamp); }
  [[nodiscard]] int users(Id id) const { return readable(checked(id)).users; }

  // Returns the handle that has this `number()`.
  [[nodiscard]] Id numbered(std::uint32_t number) const {
    require(number > 0 && number <= end_ && at(number - 1) != nullptr, "the scene has no ", kind_, " number ", number);
    return id_at(number - 1);
  }

  // Returns the free slots, in the order in which `add` takes them.
  [[nodiscard]] std::vector<std::uint32_t> free_slots() const {
    std::vector<std::uint32_t> all;
    for (std::uint32_t index = first_free_; index != no_slot; index = readable(index).next_free) all.push_back(index);
    return all;
  }

  [[nodiscard]] std::vector<Id> ids() const {
    std::vector<Id> all;
    for (std::uint32_t index = 0; index < end_; ++index) {
      if (at(index)) all.push_back(id_at(index));
    }
    return all;
  }

  // Returns the slots that have changed since `seen` was last updated, and updates it. `seen` may come from any other
  // table, so some slots may lie beyond `end()`. Only the pages that have changed are scanned.
  [[nodiscard]] std::vector<std::uint32_t> changes(SeenEdits& seen) const {
    std::vector<std::uint32_t> changed;
    seen.pages.resize(std::max(seen.pages.size(), pages_.size()));
    seen.slots.resize(seen.pages.size() * page_size);
    for (std::size_t page = 0; page < seen.pages.size(); ++page) {
      const std::uint64_t page_edit = page < pages_.size() ? page_edits_[page] : 0;
      if (std::exchange(seen.pages[page], page_edit) == page_edit) continue;
      for (std::size_t i = 0, index = page * page_size; i < page_size; ++i, ++index) {
        const std::uint64_t edit = page < pages_.size() ? pages_[page]->edits[i] : 0;
        if (std::exchange(seen.slots[index], edit) != edit) changed.push_back(index);
      }
    }
    return changed;
  }

 private:
  // Larger pages make a copy of the table cheaper, and the first edit after the copy more expensive.
  static constexpr std::size_t page_size = 64;
  static constexpr std::uint32_t no_slot = ~0u;

  struct Slot {
    Value value{};
    std::uint64_t stamp = 0;  // The stamp is 0 while the slot is free.
    int users = 0;
    std::uint32_t next_free = no_slot;
    std::uint64_t origin = 0;  // For an unedited import, the edit stamp that the value had in its first table.
  };
  using Imports = std::unordered_map<std::uint64_t, std::uint32_t>;  // The slot that has each origin.
  struct Page {
    std::array<Slot, page_size> slots;
    std::array<std::uint64_t, page_size> edits{};  // The stamp of each slot's last edit.
  };

  [[nodiscard]] const Slot& readable(std::size_t index) const {
    return pages_[index / page_size]->slots[index % page_size];
  }
  Slot& writable(std::size_t index) {
    Page& page = unshare(pages_[index / page_size]);
    page_edits_[index / page_size] = page.edits[index % page_size] = new_stamp();
    Slot& slot = page.slots[index % page_size];
    if (slot.origin != 0) unshare(imports_).erase(slot.origin);
    slot.origin = 0;
    return slot;
  }

  [[nodiscard]] std::uint64_t origin_of(std::size_t index) const {
    const std::uint64_t origin = readable(index).origin;
    return origin != 0 ? origin : pages_[index / page_size]->edits[index % page_size];
  }

  [[nodiscard]] std::uint32_t checked(Id id) const {
    const std::uint32_t index = detail::Access::slot(id);
    require(static_cast<bool>(id), "the ", kind_, " handle names nothing");
    require(contains(id), "the ", kind_, " was removed, or belongs to another scene");
    return index;
  }

  const char* kind_;
  std::vector<std::shared_ptr<Page>> pages_;
  std::vector<std::uint64_t> page_edits_;
  std::shared_ptr<Imports> imports_;
  std::uint32_t end_ = 0, first_free_ = no_slot;
  std::size_t size_ = 0;
};

// Further values for some of the handles of a slot map. Its pages are copy-on-write, and exist only where it has
// values.
template <class Id, class Value>
class SideTable {
 public:
  // Returns null if `id` has no value.
  [[nodiscard]] const Value* find(Id id) const {
    const std::size_t index = detail::Access::slot(id), page = index / page_size;
    if (!id || page >= pages_.size() || !pages_[page]) return nullptr;
    const auto& [key, value] = (*pages_[page])[index % page_size];
    return key == id ? &value : nullptr;
  }

  void set(Id id, const Value& value) {
    const std::size_t index = detail::Access::slot(id), page = index / page_size;
    if (page >= pages_.size()) pages_.resize(page + 1);
    if (!pages_[page]) pages_[page] = std::make_shared<Page>();
    unshare(pages_[page])[index % page_size] = {id, value};
  }

 private:
  static constexpr std::size_t page_size = 64;
  using Page = std::array<std::pair<Id, Value>, page_size>;

  std::vector<std::shared_ptr<Page>> pages_;
};

}  // namespace tessera
