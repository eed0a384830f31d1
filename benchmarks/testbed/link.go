//go:build linux

package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"sort"
	"strings"
	"syscall"
	"time"
	"unsafe"
)

// Clients call the mirror address. The emulator swaps each packet's two addresses, which leaves its checksums right,
// and so one device carries both directions.
const (
	ownAddress    = "192.0.2.1"
	mirrorAddress = "192.0.2.2"
	firstPort     = 8000 // the server has one for each tier
)

// leastBuffer is the buffer of a link whose round trip is shorter.
const leastBuffer = 20 * time.Millisecond

func (s *setup) openDevice() (int, error) {
	device, err := syscall.Open("/dev/net/tun", syscall.O_RDWR|syscall.O_NONBLOCK, 0)
	if err != nil {
		return 0, err
	}
	request := struct {
		name  [16]byte
		flags uint16
		_     [22]byte
	}{name: [16]byte{'t', 'u', 'n', '0'}, flags: syscall.IFF_TUN | syscall.IFF_NO_PI}
	_, _, errno := syscall.Syscall(
		syscall.SYS_IOCTL, uintptr(device), syscall.TUNSETIFF, uintptr(unsafe.Pointer(&request)))
	if errno != 0 {
		return 0, errno
	}
	for _, command := range []string{
		"link set tun0 up txqueuelen 20000",
		"address add " + ownAddress + " dev tun0",
		fmt.Sprintf("route add %s dev tun0 congctl %s initcwnd %d", mirrorAddress, s.control, s.initialWindow),
	} {
		if output, err := exec.Command("ip", strings.Fields(command)...).CombinedOutput(); err != nil {
			return 0, fmt.Errorf("ip %s: %w: %s", command, err, output)
		}
	}
	// Each connection must start knowing nothing, as one from a new user would.
	return device, os.WriteFile("/proc/sys/net/ipv4/tcp_no_metrics_save", []byte("1"), 0)
}

// A dropTail is a first-in, first-out link, known by the time at which it will next be idle.
type dropTail struct{ idleAt time.Duration }

// pass returns when a packet that takes the given time to send has left, or false if the buffer has no room.
func (q *dropTail) pass(now, sending, buffer time.Duration) (time.Duration, bool) {
	if q.idleAt-now > buffer && sending > 0 {
		return 0, false
	}
	q.idleAt = max(q.idleAt, now) + sending
	return q.idleAt, true
}

type packet struct {
	due  time.Duration
	data []byte
}

// A path holds the packets on their way, the earliest first.
type path struct {
	*setup
	link     dropTail
	lines    map[uint32]*dropTail // by the two ports
	rates    []float64            // of the lines, by tier
	inFlight []packet
}

// accept sends a packet on its way. Downloads cross the shared link and then the flow's own line.
func (p *path) accept(data []byte, now time.Duration) {
	const ipHeader, tcpProtocol = 20, 6
	if len(data) < 2*ipHeader || data[0] != 0x45 || data[9] != tcpProtocol {
		return
	}
	source := [4]byte(data[12:16])
	copy(data[12:16], data[16:20])
	copy(data[16:20], source[:])
	segment := data[ipHeader:]
	if tier := int(binary.BigEndian.Uint16(segment)) - firstPort; tier >= 0 && tier < len(p.rates) {
		bits := 8 * float64(len(segment)-4*int(segment[12]>>4))
		buffer := max(p.roundTrip, leastBuffer)
		var passed bool
		now, passed = p.link.pass(now, time.Duration(1e3*bits/p.capacity), buffer)
		if passed && p.rates[tier] > 0 {
			client := binary.BigEndian.Uint32(segment)
			if p.lines[client] == nil {
				p.lines[client] = new(dropTail)
			}
			now, passed = p.lines[client].pass(now, time.Duration(1e3*bits/p.rates[tier]), buffer)
		}
		if !passed {
			return
		}
	}
	due := now + p.roundTrip/2
	place := sort.Search(len(p.inFlight), func(i int) bool { return p.inFlight[i].due > due })
	p.inFlight = slices.Insert(p.inFlight, place, packet{due, slices.Clone(data)})
}

// emulate carries packets until the process ends. It waits in the kernel, since Go's timers are too coarse.
func (s *setup) emulate(device int) {
	runtime.LockOSThread()
	p := path{setup: s, rates: s.lineRates(), lines: map[uint32]*dropTail{}}
	start, buffer := time.Now(), make([]byte, 2048)
	for {
		for {
			length, err := syscall.Read(device, buffer)
			if err != nil {
				break
			}
			p.accept(buffer[:length], time.Since(start))
		}
		for len(p.inFlight) > 0 && p.inFlight[0].due <= time.Since(start) {
			if _, err := syscall.Write(device, p.inFlight[0].data); err != nil {
				log.Fatal(err)
			}
			p.inFlight = p.inFlight[1:]
		}
		wait := time.Second
		if len(p.inFlight) > 0 {
			wait = max(p.inFlight[0].due-time.Since(start), 0)
		}
		var readable syscall.FdSet
		readable.Bits[0] = 1 << device
		timeout := syscall.NsecToTimeval(int64(wait))
		_, _ = syscall.Select(device+1, &readable, nil, nil, &timeout) // an interrupted wait only ends early
	}
}
