#pragma once

namespace marrow {

/// What the author of a new avatar lets others do. The defaults are VRM's, and the strictest.
struct AvatarTerms {
    bool anyone_may_wear = false;
    bool allows_commercial_use = false;
    bool allows_modification = false;
    bool allows_redistribution = false;

    bool operator==(const AvatarTerms&) const = default;
};

} // namespace marrow
