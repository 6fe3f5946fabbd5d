// Times @tanstack/virtual-core on the work of bench/engine, with no DOM and no
// framework, in the turns that bench/turns.go asks for.
import { createInterface } from 'node:readline'
import { Virtualizer } from '@tanstack/virtual-core'

const COUNT = 1_000_000
const RECT = { width: 400, height: 800 }
const STEP = 40

/** @type {(index: number) => number} */
const sizeOf = (index) => 20 + ((index * 37) % 81)

const sizes = Int32Array.from({ length: COUNT }, (_, index) => sizeOf(index))
const middle = sizes.subarray(0, COUNT / 2).reduce((sum, size) => sum + size)

/** Opens a viewport at the middle of the list. */
function open() {
  /** @type {(offset: number, isScrolling: boolean) => void} */
  let report = () => {}
  const element = { scrollTop: middle, scrollHeight: 2 * middle, clientHeight: RECT.height, addEventListener() {} }
  const options = {
    count: COUNT,
    overscan: 0,
    initialOffset: middle,
    estimateSize: (/** @type {number} */ index) => sizes[index],
    getScrollElement: () => element,
    scrollToFn() {},
    observeElementRect: (/** @type {unknown} */ _, /** @type {(rect: typeof RECT) => void} */ notify) => notify(RECT),
    observeElementOffset(/** @type {unknown} */ _, /** @type {typeof report} */ notify) {
      report = notify
    },
  }
  const virtualizer = new Virtualizer(options)
  virtualizer._willUpdate()
  return {
    virtualizer,
    options,
    scrollTo(/** @type {number} */ offset) {
      element.scrollTop = offset
      report(offset, true)
    },
    /** Reads what a renderer reads, and checks that it covers the view. */
    frame() {
      const items = virtualizer.getVirtualItems()
      const top = element.scrollTop
      if (!(items[0].start <= top && items[items.length - 1].end >= top + RECT.height && virtualizer.getTotalSize() > top)) {
        throw new Error(`the items do not cover the view at offset ${top}`)
      }
      return items
    },
  }
}

/** Each sets up and returns one operation. @type {Record<string, () => (i: number) => void>} */
const work = {
  Scroll() {
    const view = open()
    return (i) => {
      const lap = i % 200_000
      view.scrollTo(middle + STEP * Math.min(lap, 200_000 - lap))
      view.frame()
    }
  },
  Measure() {
    const view = open()
    const { index } = view.frame()[3]
    return (i) => {
      const size = 110 + 20 * (i % 2)
      view.virtualizer.resizeItem(index, size)
      if (view.frame()[3].size !== size) throw new Error('the size did not change')
    }
  },
  Prepend() {
    const view = open()
    const { key } = view.frame()[0]
    return (i) => {
      const added = i + 1
      view.virtualizer.setOptions({
        ...view.options,
        count: COUNT + added,
        getItemKey: (index) => index - added,
        estimateSize: (index) => (index < added ? 50 : sizes[index - added]),
      })
      view.scrollTo(middle + 50 * added)
      if (view.frame()[0].key !== key) throw new Error('the view moved')
    }
  },
  FirstFrame: () => () => void open().frame(),
}

let current = { name: '', operation: (/** @type {number} */ _) => {}, done: 0 }

/** Works for a time. Batches double so that reading the clock costs nothing. */
function repeat(/** @type {number} */ nanoseconds) {
  const { operation, done } = current
  const start = performance.now()
  let i = done
  for (let batch = 1; (performance.now() - start) * 1e6 < nanoseconds; batch = Math.min(2 * batch, 1024)) {
    for (const end = i + batch; i < end; i++) operation(i)
  }
  current.done = i
  return { Operations: i - done, Elapsed: (performance.now() - start) * 1e6 }
}

for await (const line of createInterface({ input: process.stdin })) {
  const { Work: name, Warm: warm, Timed: timed } = JSON.parse(line)
  if (name !== current.name) current = { name, operation: work[name](), done: 0 }
  repeat(warm)
  console.log(JSON.stringify(repeat(timed)))
}
