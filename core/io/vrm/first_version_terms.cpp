#include "core/io/vrm/avatar.h"
#include "core/io/vrm/first_version.h"

namespace marrow {
namespace {

/// What VRM 0.x's name for a licence is sure to allow, in VRM 1.0's words.
struct NamedLicence {
    std::string_view name;
    bool allows_redistribution;
    const char* modification;
    const char* lost_freedom = nullptr;
};

constexpr const char* share_alike =
    "changed copies may not be passed on, since it cannot demand the same licence of them";

constexpr std::array named_licences{
    NamedLicence{"Redistribution_Prohibited", false, "prohibited", "it may not be changed"},
    NamedLicence{"CC0", true, "allowModificationRedistribution"},
    NamedLicence{"CC_BY", true, "allowModificationRedistribution"},
    NamedLicence{"CC_BY_NC", true, "allowModificationRedistribution"},
    NamedLicence{"CC_BY_SA", true, "allowModification", share_alike},
    NamedLicence{"CC_BY_NC_SA", true, "allowModification", share_alike},
    NamedLicence{"CC_BY_ND", true, "prohibited"},
    NamedLicence{"CC_BY_NC_ND", true, "prohibited"}};

constexpr NamedLicence other_licence{"Other", false, "prohibited", "it may be neither changed nor passed on"};

} // namespace

nlohmann::json upgraded_terms(const nlohmann::json& meta, const std::string& subject, Warnings& warnings) {
    const auto text = [&](const char* key) {
        return meta.contains(key) && meta[key].is_string() ? meta.value(key, "") : "";
    };
    const std::string licence_name = text("licenseName");
    const auto named = std::ranges::find(named_licences, licence_name, &NamedLicence::name);
    const NamedLicence& licence = named == named_licences.end() ? other_licence : *named;
    // The keys are misspelt so in the format.
    const bool may_earn = text("commercialUssageName") == "Allow" && licence_name.find("_NC") == std::string::npos;
    nlohmann::json terms{{"licenseUrl", vrm_licence_url},
                         {"avatarPermission", text("allowedUserName") == "Everyone" ? "everyone"
                                              : text("allowedUserName") == "ExplicitlyLicensedPerson"
                                                  ? "onlySeparatelyLicensedPerson"
                                                  : "onlyAuthor"},
                         {"allowExcessivelyViolentUsage", text("violentUssageName") == "Allow"},
                         {"allowExcessivelySexualUsage", text("sexualUssageName") == "Allow"},
                         {"commercialUsage", may_earn ? "personalProfit" : "personalNonProfit"},
                         {"creditNotation", licence_name == "CC0" ? "unnecessary" : "required"},
                         {"allowRedistribution", licence.allows_redistribution},
                         {"modification", licence.modification},
                         {"extras", {{"vrm0_meta", meta}}}};
    terms["extras"]["vrm0_meta"].erase("texture"); // An index into the old file.
    for (const auto& [key, old_key] : {std::pair{"name", "title"},
                                       {"version", "version"},
                                       {"contactInformation", "contactInformation"},
                                       {"otherLicenseUrl", "otherPermissionUrl"},
                                       {"otherLicenseUrl", "otherLicenseUrl"}}) {
        if (!text(old_key).empty())
            terms[key] = text(old_key);
    }
    for (const auto& [key, old_key] : {std::pair{"authors", "author"}, {"references", "reference"}}) {
        if (!text(old_key).empty())
            terms[key] = nlohmann::json::array({text(old_key)});
    }
    if (!licence_name.empty())
        terms["thirdPartyLicenses"] =
            "Its author's licence, in VRM 0.x: " + licence_name +
            (text("otherPermissionUrl").empty() ? "" : "\nFurther conditions: " + text("otherPermissionUrl"));

    std::vector<std::string> stricter{"it may not be used for politics, religion or hate"};
    if (may_earn)
        stricter.emplace_back("people may earn by it, but companies may not");
    if (licence.lost_freedom != nullptr)
        stricter.emplace_back(licence.lost_freedom);
    std::string sentence = subject + ": some terms of VRM 1.0 have no equal in its VRM 0.x, so the stricter are kept:";
    for (const std::string& term : stricter)
        sentence += " " + term + (&term == &stricter.back() ? "." : ";");
    warnings.push_back(sentence);
    return terms;
}

} // namespace marrow
