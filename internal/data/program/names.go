package program

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
)

// Names numbers names in the order of their arrival. A look-up is made for every entry of a program, and most
// names fit a machine word, so this is a table with open addressing in which such a name is its own key.
type Names struct {
	list  [][]byte
	slots []slot
	shift int
	seed  maphash.Seed
	odd   uint64
}

// slot is empty while its size is 0.
type slot struct {
	key      uint64
	size, id int32
}

const wordSize = 8

// NewNames returns an empty table.
func NewNames() *Names {
	n := &Names{seed: maphash.MakeSeed()}
	n.odd = maphash.Bytes(n.seed, []byte{1}) | 1
	n.resize(1 << 8)
	return n
}

// At returns the name with that number.
func (n *Names) At(id int) []byte { return n.list[id] }

// Find returns a name's number.
func (n *Names) Find(name []byte) (id int, known bool) {
	s, _ := n.locate(name)
	return int(s.id), s.size != 0
}

// Has reports whether a name is known.
func (n *Names) Has(name []byte) bool {
	_, known := n.Find(name)
	return known
}

// Add returns the number of a name, which must not be empty or change later, and whether it was known.
func (n *Names) Add(name []byte) (id int, known bool) {
	s, key := n.locate(name)
	if s.size != 0 {
		return int(s.id), true
	}
	*s = slot{key, int32(len(name)), int32(len(n.list))}
	if n.list = append(n.list, name); 2*len(n.list) > len(n.slots) {
		n.resize(4 * len(n.slots))
	}
	return len(n.list) - 1, false
}

// locate returns the slot that holds a name, or else the one that would.
func (n *Names) locate(name []byte) (s *slot, key uint64) {
	switch {
	case len(name) > wordSize:
		key = maphash.Bytes(n.seed, name)
	case cap(name) >= wordSize:
		key = binary.LittleEndian.Uint64(name[:wordSize]) & (1<<(8*len(name)) - 1)
	default:
		var padded [wordSize]byte
		copy(padded[:], name)
		key = binary.LittleEndian.Uint64(padded[:])
	}
	for k := n.home(key); ; k = (k + 1) & (len(n.slots) - 1) {
		s = &n.slots[k]
		if s.size == 0 || s.key == key && int(s.size) == len(name) && (len(name) <= wordSize || bytes.Equal(name, n.list[s.id])) {
			return s, key
		}
	}
}

// home mixes twice, since one product leaves names that count upwards in clusters.
func (n *Names) home(key uint64) int {
	hi, lo := bits.Mul64(key, n.odd)
	return int((hi ^ lo) * 0x9e3779b97f4a7c15 >> n.shift)
}

func (n *Names) resize(size int) {
	old := n.slots
	n.slots, n.shift = make([]slot, size), bits.LeadingZeros64(uint64(size-1))
	for _, s := range old {
		if s.size == 0 {
			continue
		}
		k := n.home(s.key)
		for n.slots[k].size != 0 {
			k = (k + 1) & (size - 1)
		}
		n.slots[k] = s
	}
}
