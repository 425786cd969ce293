#include "ui/panels/terms_form.h"

#include "core/base/words.h"
#include "core/io/vrm/avatar.h"
#include "ui/style/controls.h"

#include <QCheckBox>
#include <QGridLayout>
#include <QLineEdit>
#include <QSettings>

namespace marrow::ui {

TermsForm::TermsForm(const Metadata& metadata, const std::function<void()>& changed)
    : has_own_terms_(!avatar_authors(metadata).empty()), author_(new QLineEdit) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    author_->setObjectName("author");
    grid->addWidget(author_, 0, 0, 1, 2);
    if (has_own_terms_) {
        author_->setPlaceholderText(tr("Another author, if any"));
        QLabel* kept = make_label(
            tr("It keeps the terms that %1 gave it.").arg(to_qt(list_in_words(avatar_authors(metadata)))), "hint");
        kept->setTextFormat(Qt::PlainText);
        kept->setWordWrap(true);
        grid->addWidget(kept, 1, 0, 1, 2);
        return;
    }
    author_->setPlaceholderText(tr("Your name, as the avatar will show it"));
    author_->setText(QSettings().value("author").toString());
    connect(author_, &QLineEdit::textChanged, this, changed);
    for (const auto& [name, label, use] :
         {std::tuple{"allow_wearing", tr("Anyone may wear it"), &AvatarTerms::anyone_may_wear},
          {"allow_commerce", tr("It may earn money"), &AvatarTerms::allows_commercial_use},
          {"allow_modification", tr("It may be changed"), &AvatarTerms::allows_modification},
          {"allow_redistribution", tr("It may be passed on"), &AvatarTerms::allows_redistribution}}) {
        auto* box = new QCheckBox(label);
        box->setObjectName(name);
        grid->addWidget(box, 1 + count_of(uses_) / 2, count_of(uses_) % 2);
        uses_.emplace_back(box, use);
    }
}

std::string TermsForm::author() const {
    return author_->text().trimmed().toStdString();
}

AvatarTerms TermsForm::terms() const {
    AvatarTerms terms;
    for (const auto& [box, use] : uses_)
        terms.*use = box->isChecked();
    return terms;
}

void TermsForm::remember() const {
    if (!has_own_terms_)
        QSettings().setValue("author", author_->text());
}

} // namespace marrow::ui
