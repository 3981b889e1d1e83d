package resolve

import (
	"slices"
	"strings"
)

// A Help describes one of the language's functions, domains or templates. It is the one source of the signature,
// of what messages and editors say, and of the manual's tables.
type Help struct {
	*Signature
	// Forms show how calls are written.
	Forms []string
	// Text is Markdown. Its first sentence names the result, and is what a message quotes.
	Text string
}

// A topic is some functions that the manual lists together.
type topic struct {
	title string
	helps []Help
}

// described reads a signature as readSignature does. Without forms, the signature is the only one.
func described(signature, text string, forms ...string) Help {
	h := Help{Signature: readSignature(signature), Forms: forms, Text: text}
	if h.result, _, _ = strings.Cut(strings.TrimSuffix(text, "."), ". "); forms == nil {
		h.Forms = []string{h.String()}
	}
	return h
}

func signaturesOf(helps []Help) map[string]*Signature {
	table := make(map[string]*Signature, len(helps))
	for _, h := range helps {
		table[h.Name] = h.Signature
	}
	return table
}

// FunctionHelps describes the functions, in the manual's order.
func FunctionHelps() (helps []Help) {
	for _, topic := range topics {
		helps = append(helps, topic.helps...)
	}
	return helps
}

// DomainHelps describes the domains that need no plugin.
func DomainHelps() []Help { return slices.Clone(domainHelps) }

// TemplateHelps describes the templates.
func TemplateHelps() []Help { return slices.Clone(templateHelps) }

// DualHelp describes dual, which only a report may call.
func DualHelp() Help { return dualHelp }

// purpose ends a message about a wrong call with what the function is for, if it is one of the language's.
func (s *Signature) purpose() string {
	if s.result == "" {
		return ""
	}
	return "; " + s.Name + " gives " + strings.ToLower(s.result[:1]) + s.result[1:]
}
