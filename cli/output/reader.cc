#include "wormhash/cli/output/reader.h"

#include <netinet/in.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>
#include <string>

#include "wormhash/system/posix.h"

#if defined(__linux__)
#include <linux/inet_diag.h>
#include <linux/netlink.h>
#include <linux/sock_diag.h>
#include <netinet/tcp.h>
#endif

namespace wormhash::cli {
namespace {

// Returns the number of unread bytes in a pipe, given its write end. Linux reports the number
// through FIONREAD, and macOS as the size in fstat().
uint64_t BytesInPipe(int write_end) {
  int unread = 0;
  struct stat info {};
  if (ioctl(write_end, FIONREAD, &unread) != 0) unread = 0;
  if (fstat(write_end, &info) != 0) info.st_size = 0;
  return static_cast<uint64_t>(std::max<off_t>(unread, info.st_size));
}

// Tests on a new pipe whether BytesInPipe() works on this system. It does not work on FreeBSD.
bool CanSeeIntoPipes() {
  int ends[2];
  if (pipe(ends) != 0) return false;
  const posix::File read_end(ends[0]);
  const posix::File write_end(ends[1]);
  return write(write_end.fd(), "x", 1) == 1 && BytesInPipe(write_end.fd()) == 1;
}

#if defined(__linux__)

void CopyAddress(const sockaddr_storage& from, __be16& port, __be32 (&address)[4]) {
  if (from.ss_family == AF_INET) {
    const auto& v4 = reinterpret_cast<const sockaddr_in&>(from);
    port = v4.sin_port;
    address[0] = v4.sin_addr.s_addr;
  } else {
    const auto& v6 = reinterpret_cast<const sockaddr_in6&>(from);
    port = v6.sin6_port;
    std::memcpy(address, &v6.sin6_addr, sizeof(address));
  }
}

// Returns the number of bytes in the TCP peer's receive queue, if the peer is on this machine.
// These bytes have been acknowledged, but the peer's program has not read them yet.
std::optional<uint64_t> BytesAtLocalPeer(const sockaddr_storage& own) {
  sockaddr_storage peer{};
  socklen_t size = sizeof(peer);
  if (getpeername(STDOUT_FILENO, reinterpret_cast<sockaddr*>(&peer), &size) != 0)
    return std::nullopt;
  struct {
    nlmsghdr header;
    inet_diag_req_v2 body;
  } request{};
  request.header = {sizeof(request), SOCK_DIAG_BY_FAMILY, NLM_F_REQUEST, 0, 0};
  request.body.sdiag_family = static_cast<uint8_t>(own.ss_family);
  request.body.sdiag_protocol = IPPROTO_TCP;
  inet_diag_sockid& id = request.body.id;
  CopyAddress(peer, id.idiag_sport, id.idiag_src);
  CopyAddress(own, id.idiag_dport, id.idiag_dst);
  id.idiag_cookie[0] = id.idiag_cookie[1] = INET_DIAG_NOCOOKIE;
  struct {
    nlmsghdr header;
    inet_diag_msg body;
  } reply{};
  const posix::File kernel(socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_SOCK_DIAG));
  // If no connection matches, the kernel describes the listening socket instead. Ignores that case.
  if (send(kernel.fd(), &request, sizeof(request), 0) < 0 ||
      recv(kernel.fd(), &reply, sizeof(reply), MSG_DONTWAIT) != sizeof(reply) ||
      reply.header.nlmsg_type != SOCK_DIAG_BY_FAMILY || reply.body.idiag_state == TCP_LISTEN)
    return std::nullopt;
  return reply.body.idiag_rqueue;
}

// Returns whether `process`, a /proc directory, can read our output pipe. If unsure, returns true.
bool MayReadOurPipe(const std::string& process) {
  namespace fs = std::filesystem;
  struct stat ours {};
  std::error_code error;
  if (fstat(STDOUT_FILENO, &ours) != 0) return true;
  for (fs::directory_iterator fd(process + "/fd", error); !error && fd != fs::directory_iterator();
       fd.increment(error)) {
    // The permission bits of each link in /proc/PID/fd show whether it is open for reading.
    struct stat link {};
    struct stat target {};
    if (lstat(fd->path().c_str(), &link) == 0 && (link.st_mode & S_IRUSR) != 0 &&
        stat(fd->path().c_str(), &target) == 0 && posix::IsSameFile(target, ours))
      return true;
  }
  return static_cast<bool>(error);
}

// Returns whether an ancestor process may be reading our output. Only an ancestor can wait for us
// to exit. An ancestor whose descriptors are hidden is assumed to be reading. The exception is PID
// 1 (init, or a container's first process), whose descriptors are usually hidden.
bool MayAnAncestorReadOurPipe() {
  for (pid_t ancestor = getppid(); ancestor > 0;) {
    const std::string process = "/proc/" + std::to_string(ancestor);
    if (ancestor == 1)
      return access((process + "/fd").c_str(), R_OK) == 0 && MayReadOurPipe(process);
    if (MayReadOurPipe(process)) return true;
    // The line is "ID (NAME) STATE PARENT ...", and the name may hold any character.
    std::string line;
    std::getline(std::ifstream(process + "/stat"), line, '\0');
    char state = 0;
    if (!(std::istringstream(line.substr(line.rfind(')') + 1)) >> state >> ancestor)) return true;
  }
  return false;
}

#else

std::optional<uint64_t> BytesAtLocalPeer(const sockaddr_storage& /*own*/) { return std::nullopt; }
bool MayAnAncestorReadOurPipe() { return true; }

#endif

}  // namespace

Unread UnreadInPipe() {
  static const bool kIsExact = CanSeeIntoPipes();
  return {BytesInPipe(STDOUT_FILENO), kIsExact};
}

Unread UnreadInSocket() {
  int queued = 0;
  const bool is_known = ioctl(STDOUT_FILENO, TIOCOUTQ, &queued) == 0;
  const uint64_t unsent = is_known ? static_cast<uint64_t>(queued) : 0;
  sockaddr_storage own{};
  socklen_t size = sizeof(own);
  if (getsockname(STDOUT_FILENO, reinterpret_cast<sockaddr*>(&own), &size) != 0 ||
      (own.ss_family != AF_INET && own.ss_family != AF_INET6))
    return {unsent, is_known};
  const std::optional<uint64_t> at_peer = BytesAtLocalPeer(own);
  return {unsent + at_peer.value_or(0), is_known && at_peer};
}

// When a container's first process (PID 1) exits, the container's other processes are killed. So
// forking is unsafe if we are PID 1, or if our parent is PID 1 and may exit when we do.
bool ShouldDetach(bool is_socket) {
  return getpid() != 1 && (is_socket ? getppid() != 1 : MayAnAncestorReadOurPipe());
}

}  // namespace wormhash::cli
