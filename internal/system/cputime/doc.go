// Package cputime reads a clock that other programs on the machine do not advance.
package cputime
