#include "solvers/io/archives.h"

#include "solvers/io/bytes.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <archive.h>
#include <archive_entry.h>

#include <array>
#include <memory>

namespace solverscope {
namespace {

using ArchivePtr = std::unique_ptr<archive, decltype(&archive_read_free)>;

InputError damaged(archive* reader, const std::string& name)
{
    const char* reason = archive_error_string(reader);
    return {name, "the archive is damaged or truncated" + (reason == nullptr ? "" : ": " + inQuotes(reason))};
}

InputError tooLarge(const std::string& name, double limit)
{
    return {name, "it would unpack to more than the limit of " + formatBytes(limit) +
                      " for an archive of this size; unpack it yourself if that is right"};
}

ArchivePtr openArchive(std::string_view bytes, const std::string& name)
{
    ArchivePtr reader(archive_read_new(), archive_read_free);
    archive_read_support_filter_gzip(reader.get());
    archive_read_support_format_tar(reader.get());
    archive_read_support_format_zip(reader.get());
    archive_read_support_format_raw(reader.get());
    if (archive_read_open_memory(reader.get(), bytes.data(), bytes.size()) != ARCHIVE_OK) {
        throw damaged(reader.get(), name);
    }
    return reader;
}

} // namespace

bool isArchive(std::string_view bytes)
{
    constexpr std::size_t tarMagic = 257;
    return bytes.starts_with("\x1f\x8b") || bytes.starts_with("PK\x03\x04") ||
           (bytes.size() > tarMagic && bytes.substr(tarMagic).starts_with("ustar"));
}

double mostUnpackedBytes(std::size_t packed)
{
    return std::min(16e6 + 200 * static_cast<double>(packed), memoryLimit() / 3);
}

std::vector<Member> unpack(std::string_view bytes, const std::string& name)
{
    const double limit = mostUnpackedBytes(bytes.size());
    // A gzip file ends with its unpacked size; one that was cut off ends with anything.
    if (bytes.starts_with("\x1f\x8b") && bytes.size() > 4 &&
        numberAt<std::uint32_t>(bytes, bytes.size() - 4, std::endian::little) > limit) {
        throw InputError(name, "it is truncated, or else claims to unpack to more than the limit of " +
                                   formatBytes(limit) + " for an archive of this size");
    }
    const ArchivePtr reader = openArchive(bytes, name);
    double total = 0;
    std::vector<Member> members;
    archive_entry* entry = nullptr;
    for (int count = 0;; ++count) {
        const int status = archive_read_next_header(reader.get(), &entry);
        if (status == ARCHIVE_EOF) {
            return members;
        }
        if (status < ARCHIVE_WARN) {
            throw damaged(reader.get(), name);
        }
        if (count == 1000) {
            throw InputError(name, "the archive has more than the limit of 1,000 members");
        }
        if (total + static_cast<double>(archive_entry_size(entry)) > limit) {
            throw tooLarge(name, limit);
        }
        const char* path =
            archive_format(reader.get()) == ARCHIVE_FORMAT_RAW ? "" : archive_entry_pathname(entry);
        Member member{path == nullptr ? "" : path, {}};
        std::array<char, 65536> block = {};
        while (const la_ssize_t size = archive_read_data(reader.get(), block.data(), block.size())) {
            checkpoint();
            total += static_cast<double>(size);
            if (size < 0 || total > limit) {
                throw size < 0 ? damaged(reader.get(), name) : tooLarge(name, limit);
            }
            member.bytes.append(block.data(), size);
        }
        if (archive_entry_filetype(entry) == AE_IFREG) {
            members.push_back(std::move(member));
        }
    }
}

} // namespace solverscope
