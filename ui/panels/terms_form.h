#pragma once

#include "core/io/vrm/avatar_terms.h"
#include "core/mesh/mesh.h"

#include <QWidget>

class QCheckBox;
class QLineEdit;

namespace marrow::ui {

/// Asks who made a new avatar and what others may do with it, or shows whose terms an old one keeps.
class TermsForm : public QWidget {
public:
    /// @param changed is called when the answer does.
    TermsForm(const Metadata& metadata, const std::function<void()>& changed);

    std::string author() const;
    AvatarTerms terms() const;

    /// Whether the avatar would have no author.
    bool lacks_author() const { return !has_own_terms_ && author().empty(); }

    /// Offers this author the next time.
    void remember() const;

private:
    bool has_own_terms_;
    QLineEdit* author_;
    std::vector<std::pair<QCheckBox*, bool AvatarTerms::*>> uses_;
};

} // namespace marrow::ui
