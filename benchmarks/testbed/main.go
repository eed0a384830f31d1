//go:build linux

// Testbed times real Linux TCP downloads over an emulated link, to judge the models. It needs root and
// iproute2, and moves into a network namespace of its own, so no packet leaves the process:
//
//	go run ./benchmarks/testbed -capacity 20 -round-trip 40ms -load 0.5 -size 200
//
// It prints the run as a row of queue/tcp/testdata/held_out.csv. With -tiers it runs an access port instead, with
// shaped tiers and paced streams, and prints a row of queue/access/testdata/tcp.csv:
//
//	go run ./benchmarks/testbed -capacity 20 -tiers 5,15 -load 0.7 -streaming 0.65 -stream-rate 1 -duration 10m
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// A setup is one run. Rates are of payload, in Mbit/s.
type setup struct {
	capacity, peakRate float64
	roundTrip          time.Duration
	load               float64
	meanSize           float64 // kB
	sizeSpread         float64 // of lognormal sizes; 0 for exponential ones
	control            string
	initialWindow      int
	duration           time.Duration
	seed               uint64

	tiers                   []float64 // peak rates; each has an equal part of the traffic
	streamShare, streamRate float64
}

// lineRates are the rates of the flows' own lines, by the server's port counted from firstPort. Zero is unshaped.
func (s *setup) lineRates() []float64 {
	if len(s.tiers) > 0 {
		return s.tiers
	}
	return []float64{s.peakRate}
}

func (s *setup) setTiers(list string) error {
	fields := strings.Split(list, ",")
	s.tiers = make([]float64, len(fields))
	for k, field := range fields {
		rate, err := strconv.ParseFloat(field, 64)
		if err != nil || len(fields) != 2 || !(rate > 0) {
			return errors.New("give two positive rates, such as 5,15")
		}
		s.tiers[k] = rate
	}
	return nil
}

const isolated = "TESTBED_ISOLATED"

func main() {
	var s setup
	flag.Float64Var(&s.capacity, "capacity", 20, "payload rate of the link, Mbit/s")
	flag.Float64Var(&s.peakRate, "peak-rate", 0, "payload rate of each flow's own line, Mbit/s")
	flag.DurationVar(&s.roundTrip, "round-trip", 20*time.Millisecond, "idle round-trip time")
	flag.Float64Var(&s.load, "load", 0.5, "traffic over capacity")
	flag.Float64Var(&s.meanSize, "size", 100, "mean flow size, kB")
	flag.Float64Var(&s.sizeSpread, "cv", 0, "make sizes lognormal, with this coefficient of variation")
	flag.StringVar(&s.control, "control", "cubic", "congestion control")
	flag.IntVar(&s.initialWindow, "initial-window", 10, "segments")
	flag.DurationVar(&s.duration, "duration", 75*time.Second, "how long flows keep arriving")
	flag.Uint64Var(&s.seed, "seed", 1, "of the arrivals and sizes")
	flag.Func("tiers", "payload rates of two tiers, Mbit/s, such as 5,15; replaces -peak-rate, -size and -cv", s.setTiers)
	flag.Float64Var(&s.streamShare, "streaming", 0, "with -tiers, the share of the traffic that is streams")
	flag.Float64Var(&s.streamRate, "stream-rate", 1, "Mbit/s")
	flag.Parse()
	run := s.measure
	if os.Getenv(isolated) == "" {
		run = restartIsolated
	}
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func restartIsolated() error {
	child := exec.Command("/proc/self/exe", os.Args[1:]...)
	child.Env = append(os.Environ(), isolated+"=1")
	child.Stdout, child.Stderr = os.Stdout, os.Stderr
	child.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET, Pdeathsig: syscall.SIGKILL}
	return child.Run()
}

func (s *setup) measure() error {
	interfaces, err := net.Interfaces()
	if err != nil {
		return err
	}
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 {
			return errors.New("this is not a new network namespace; unset " + isolated)
		}
	}
	device, err := s.openDevice()
	if err != nil {
		return err
	}
	go s.emulate(device)
	for k := range s.lineRates() {
		listener, err := net.Listen("tcp4", fmt.Sprint(ownAddress, ":", firstPort+k))
		if err != nil {
			return err
		}
		go serve(listener)
	}
	if len(s.tiers) > 0 {
		return s.measurePort()
	}
	timings, err := s.downloadAll()
	if err != nil {
		return err
	}
	row, err := s.summarise(timings)
	fmt.Println(row)
	return err
}
