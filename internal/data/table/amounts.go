package table

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// parse reads a number as a spreadsheet may show it: plain, as a truth value, as a percentage, or with a currency's sign.
func (n notation) parse(text []byte) (value float64, currency rune, ok bool) {
	if value, ok = n.plain(text); ok || len(text) == 0 || len(text) > longestAmount {
		return value, 0, ok
	}
	switch {
	case bytes.EqualFold(text, []byte("true")):
		return 1, 0, true
	case bytes.EqualFold(text, []byte("false")):
		return 0, 0, true
	case text[len(text)-1] == '%':
		bare := trimSpaces(text[:len(text)-1])
		if value, ok = n.plain(bare); ok && !bytes.ContainsAny(bare, "eEdD/") {
			value, ok = n.plain(slices.Concat(bare, []byte("e-2"))) // dividing would round twice
			return value, 0, ok
		}
		return value / 100, 0, ok
	}
	bare, currency := withoutCurrency(text)
	if currency == 0 {
		return 0, 0, false
	}
	if debt, found := bytes.CutPrefix(bare, []byte{'('}); found && bytes.HasSuffix(debt, []byte{')'}) {
		bare = slices.Concat([]byte{'-'}, trimSpaces(debt[:len(debt)-1]))
	}
	value, ok = n.plain(bare)
	return value, currency, ok
}

const longestAmount = 64

// withoutCurrency takes out a currency's sign that stands before or after the digits.
func withoutCurrency(text []byte) (bare []byte, currency rune) {
	const digits = "0123456789"
	for k := 0; k < len(text); {
		r, size := utf8.DecodeRune(text[k:])
		if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(text[k])
		}
		if before, after := text[:k], text[k+size:]; unicode.Is(unicode.Sc, r) && r != '¢' {
			if bytes.ContainsAny(before, digits) && bytes.ContainsAny(after, digits) {
				return nil, 0
			}
			return slices.Concat(trimSpaces(before), trimSpaces(after)), r
		}
		k += size
	}
	return nil, 0
}

// dress returns what an amount has beside its number: "%", a currency's sign, or "true" for either truth value.
func dress(text []byte) string {
	if bytes.EqualFold(text, []byte("false")) {
		return "true"
	}
	return strings.ToLower(strings.Trim(string(text), "0123456789.,+-() "))
}

// trimSpaces also drops the no-break spaces that stand between a number and its unit.
func trimSpaces(text []byte) []byte {
	return bytes.TrimSuffix(bytes.Trim(text, " \u00a0\u202f"), []byte{0xa0})
}

// writesPoints reports whether a currency's users write a decimal point, and commas between thousands.
func writesPoints(currency rune) bool { return strings.ContainsRune("$£¥₹", currency) }

// isAmount reports whether a text is a number in some notation and dress.
func isAmount(text []byte) bool {
	return notation{'.', true}.accepts(text) || notation{',', true}.accepts(text)
}

// IsAmount reports whether a sheet's cell would be read as a number. A truth value that is a word does not count.
func IsAmount(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") && isAmount([]byte(cell))
}

// MayMarkThousands reports whether the point of a number could also stand between thousands.
func MayMarkThousands(cell string) bool {
	return strings.Contains(cell, ".") && notation{',', true}.acceptsPlain([]byte(cell))
}

// isMarkedDebt reports whether a word may be a negative number in an accountant's dress: (5) or 5-.
func isMarkedDebt(text []byte) bool {
	bare := bytes.Trim(text, "()- ")
	// A pair such as (3,0) names a strategy more often than it is a debt.
	pair := bytes.HasPrefix(text, []byte{'('}) && bytes.ContainsRune(text, ',') && !bytes.ContainsRune(text, '.')
	return len(bare) < len(text) && !pair && isAmount(bare)
}
