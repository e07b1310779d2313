#include "solvers/io/archives.h"

#include "solvers/io/bytes.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <memory>
#include <optional>

namespace solverscope {
namespace {

using ArchivePtr = std::unique_ptr<archive, decltype(&archive_read_free)>;

/// libarchive converts names to the thread's locale, and loses those that it cannot express.
class Utf8Locale {
public:
    Utf8Locale() : m_own(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), m_before(uselocale(m_own)) {}
    Utf8Locale(const Utf8Locale&) = delete;
    Utf8Locale& operator=(const Utf8Locale&) = delete;
    ~Utf8Locale()
    {
        uselocale(m_before);
        if (m_own != nullptr) {
            freelocale(m_own);
        }
    }

private:
    locale_t m_own;
    locale_t m_before;
};

class ArchiveReader {
public:
    ArchiveReader(std::string_view bytes, Source source) : m_source(std::move(source))
    {
        // A gzip file ends with its unpacked size; one that was cut off ends with anything.
        if (bytes.starts_with("\x1f\x8b") && bytes.size() > 4 &&
            numberAt<std::uint32_t>(bytes, bytes.size() - 4, std::endian::little) > room()) {
            throw m_source.error("it is truncated, or else " + excess());
        }
        for (const auto support : {archive_read_support_filter_gzip, archive_read_support_filter_bzip2,
                                   archive_read_support_filter_xz, archive_read_support_filter_zstd,
                                   archive_read_support_format_tar, archive_read_support_format_zip,
                                   archive_read_support_format_raw}) {
            support(m_reader.get());
        }
        if (archive_read_open_memory(m_reader.get(), bytes.data(), bytes.size()) != ARCHIVE_OK) {
            throw damaged();
        }
    }

    std::vector<Member> readAll()
    {
        std::vector<Member> members;
        archive_entry* entry = nullptr;
        for (int status = 0; (status = archive_read_next_header(m_reader.get(), &entry)) != ARCHIVE_EOF;) {
            if (status < ARCHIVE_WARN) {
                throw damaged();
            }
            if (--m_source.allowance().members < 0) {
                throw m_source.error("it has more than the limit of " +
                                     formatCount(Allowance().members, "member"));
            }
            Member member = read(entry, members.size() + 1);
            if (archive_entry_filetype(entry) == AE_IFREG && archive_entry_hardlink(entry) == nullptr) {
                members.push_back(std::move(member));
            }
        }
        return members;
    }

private:
    [[nodiscard]] double& room() const { return m_source.allowance().unpackedBytes; }

    static std::string excess()
    {
        return "it would unpack to more than the limit for an archive of this size; unpack it yourself if "
               "that is right";
    }

    [[nodiscard]] InputError damaged() const
    {
        const char* reason = archive_error_string(m_reader.get());
        return m_source.error("the archive is damaged or truncated" +
                              (reason == nullptr ? "" : ": " + inQuotes(reason)));
    }

    Member read(archive_entry* entry, std::size_t number)
    {
        const char* path =
            archive_format(m_reader.get()) == ARCHIVE_FORMAT_RAW ? "" : archive_entry_pathname(entry);
        Member member{path == nullptr ? "member" + std::to_string(number) : harmless(path)};
        const bool isTooLarge = static_cast<double>(archive_entry_size(entry)) > room();
        // Only where no compression spans the members can one be passed over for nothing.
        if (archive_entry_is_encrypted(entry) != 0 ||
            (isTooLarge && archive_filter_count(m_reader.get()) == 1)) {
            member.fault = m_source.member(member.path)
                               .error(isTooLarge ? excess() : "it is encrypted; unpack it yourself")
                               .what();
            return member;
        }
        if (isTooLarge) {
            throw m_source.error(excess());
        }
        std::array<char, 65536> block = {};
        while (const la_ssize_t size = archive_read_data(m_reader.get(), block.data(), block.size())) {
            checkpoint();
            room() -= static_cast<double>(std::max<la_ssize_t>(size, 0));
            if (size < 0 || room() < 0) {
                throw size < 0 ? damaged() : m_source.error(excess());
            }
            member.bytes.append(block.data(), size);
        }
        return member;
    }

    Source m_source;
    ArchivePtr m_reader{archive_read_new(), archive_read_free};
};

void unpackInto(std::vector<Member>& all, Member packed, const Source& source, int depth)
{
    if (!isArchive(packed.bytes)) {
        all.push_back(std::move(packed));
        return;
    }
    constexpr int deepest = 4;
    if (depth == deepest) {
        throw source.member(packed.path).error("archives are nested more than 4 deep");
    }
    std::vector<Member> members = ArchiveReader(packed.bytes, source.member(packed.path)).readAll();
    const std::string own = withoutCompression(packed.path);
    const std::size_t dot = own.find_last_of("./");
    const std::string folder =
        own.empty() ? ""
                    : own.substr(0, dot != std::string::npos && own[dot] == '.' ? dot : own.size()) + "/";
    for (Member& member : members) {
        member.path =
            member.path.empty() ? own : folder + member.path.substr(member.path.starts_with("./") ? 2 : 0);
        const std::string path = member.path;
        try {
            unpackInto(all, std::move(member), source, depth + 1);
        } catch (const InputError& error) {
            all.push_back({withoutCompression(path), {}, error.what()});
        }
    }
}

} // namespace

bool isArchive(std::string_view bytes)
{
    constexpr std::size_t tarMagic = 257;
    const auto startsWith = [&](std::string_view magic) { return bytes.starts_with(magic); };
    return std::ranges::any_of(std::array{"\x1f\x8b", "PK\x03\x04",
                                          "\xfd"
                                          "7zXZ",
                                          "\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"},
                               startsWith) ||
           (bytes.size() > 4 && startsWith("BZh") && bytes.substr(4).starts_with("1AY&SY")) ||
           (bytes.size() > tarMagic && bytes.substr(tarMagic).starts_with("ustar"));
}

std::vector<Member> unpack(std::string bytes, const Source& source)
{
    const Utf8Locale locale;
    std::vector<Member> members;
    unpackInto(members, {{}, std::move(bytes)}, source, 0);
    return members;
}

std::string withoutCompression(const std::string& name)
{
    for (const std::string_view ending : {".gz", ".bz2", ".xz", ".zst"}) {
        if (lowerCase(name).ends_with(ending)) {
            return name.substr(0, name.size() - ending.size());
        }
    }
    return name;
}

} // namespace solverscope
