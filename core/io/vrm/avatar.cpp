#include "core/io/vrm/avatar.h"

#include "core/base/words.h"
#include "core/io/gltf/glb.h"

namespace marrow {
namespace {

using Json = nlohmann::json;

/// VRM requires an author, so a file must name one even if nobody was given.
constexpr const char* unknown_author = "Unknown";

} // namespace

Json parse_avatar(const Metadata& metadata) {
    return metadata.avatar.empty() ? Json::object() : parse_json(metadata.avatar, "The avatar");
}

std::vector<std::string> avatar_authors(const Metadata& metadata) {
    const Json avatar = parse_avatar(metadata);
    std::vector<std::string> authors;
    for (const Json& author : list_in(object_in(avatar, "meta"), "authors")) {
        if (author.is_string() && author != unknown_author)
            authors.push_back(author);
    }
    return authors;
}

std::string credit_line(const Metadata& metadata, const std::string& added_author) {
    std::string line = metadata.copyright;
    const auto add = [&](const std::string& lead, const std::string& words) {
        if (line.find(words) == std::string::npos)
            line += (line.empty() ? "" : "; ") + lead + words;
    };
    const Json meta = object_in(parse_avatar(metadata), "meta");
    const std::vector<std::string> authors = avatar_authors(metadata);
    add("by ", list_in_words(authors, count_of(authors)));
    add("by ", added_author);
    for (const auto& [key, lead] :
         {std::pair{"copyrightInformation", ""}, {"licenseUrl", "licence: "}, {"otherLicenseUrl", "licence: "}}) {
        if (meta.contains(key) && meta[key].is_string())
            add(lead, meta[key]);
    }
    return line;
}

Json avatar_meta(const Metadata& metadata, const std::string& name, const std::string& added_author,
                 const AvatarTerms& terms) {
    Json meta = object_in(parse_avatar(metadata), "meta");
    std::vector<std::string> authors = avatar_authors(metadata);
    if (authors.empty() && (meta.empty() || terms != AvatarTerms()))
        meta.update({{"avatarPermission", terms.anyone_may_wear ? "everyone" : "onlyAuthor"},
                     {"commercialUsage", terms.allows_commercial_use ? "corporation" : "personalNonProfit"},
                     {"allowRedistribution", terms.allows_redistribution},
                     {"modification", !terms.allows_modification    ? "prohibited"
                                      : terms.allows_redistribution ? "allowModificationRedistribution"
                                                                    : "allowModification"}});
    if (authors.empty() && !metadata.copyright.empty())
        meta.emplace("copyrightInformation", metadata.copyright);
    if (!added_author.empty() && std::ranges::count(authors, added_author) == 0)
        authors.push_back(added_author);
    meta["authors"] = authors.empty() ? std::vector<std::string>{unknown_author} : authors;
    meta.emplace("name", name);
    meta.emplace("licenseUrl", vrm_licence_url);
    return meta;
}

} // namespace marrow
