// Package client is the Go client of recyclerd. It keeps a mirror of the
// server's slots, scrolls without waiting for the network, and reconnects by
// itself. It holds no layout code.
//
// [Connect] starts a [Session], and [Session.Open] makes a [Viewport]. Pass the
// user's input to [Viewport.Scroll], and draw whenever [Session.Changed] fires,
// in one of two ways:
//
//   - A program that keeps views implements [Renderer] and calls
//     [Session.Render], which says what to do to each.
//   - A program that redraws everything draws the slots of [Viewport.View].
//
// Both run on the caller's goroutine, with animations, flings and sticky
// headers already worked out for that moment.
//
// Methods that take no context never block. Most return a [Call], which tells
// when the server has applied the event, or why it refused. Every method is
// safe for concurrent use. A message that is passed in, and a message or byte
// slice that is handed out, must not be changed afterwards.
package client
