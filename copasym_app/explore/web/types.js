// The form of what Python sends: `payload.py` makes Data, and `extras.py` most of Extras.

/**
 * @typedef {object} Data
 * @property {[string, string]} names
 * @property {string} label Both names, with any lag or reversal.
 * @property {string} about Rows, dates and correlation.
 * @property {string} source
 * @property {string} unit What one row is, such as "day".
 * @property {boolean} flipped Whether the verdicts reverse the second series. Dots never are.
 * @property {Record<"crash"|"rally"|"more"|"less"|"data"|"guide"|"mirror", string>} colours
 * @property {string} rankNote Empty where the ranks are of the real moves.
 * @property {string} thinned Empty where every row is drawn.
 * @property {Record<PanelName, {title: string, finding: string, guide: string}>} panels
 * @property {Verdict} tails
 * @property {Verdict} direction
 * @property {string} link How the two move with each other.
 * @property {[string, string]} corners The names of the two joint tails.
 * @property {string} aside Empty unless the quoted counts seem to contradict the tail verdict.
 * @property {Record<"alone" | "pinned", string[]>} heavier What α means below and above zero.
 * @property {[string, string]} sides The two ways to stray: for a coskewness above and below zero.
 * @property {Rows} rows
 * @property {{end: number, label: string, colour: string}[]} stretches
 * @property {{scores: number[], ranks: number[]}} normal The normal distribution, as a table.
 * @property {Step[]} steps For tail sizes of 1%, 2% and so on.
 * @property {Curve | null} curve
 * @property {string} noCurve
 * @property {GapMap} map
 * @property {{estimate: number, lower: number, upper: number, labels: string[], line: string}} coskewness
 * @property {Timeline | null} timeline
 */

/** @typedef {"scatter" | "alpha" | "heatmap" | "coskewness" | "timeline"} PanelName */

/**
 * @typedef {object} Verdict
 * @property {string} question
 * @property {string} badge
 * @property {boolean} found
 * @property {string} finding
 * @property {string} detail
 */

/**
 * @typedef {object} Rows
 * @property {number[]} when Seconds since 1970, or row numbers where there is no timeline.
 * @property {[number[], number[]]} ranks
 * @property {[number[], number[]]} moves
 * @property {[boolean, boolean]} returns Whether each series' moves are returns.
 * @property {[string, string]} movers The names, with any lag.
 * @property {number[]} entries The tail size at which a row enters a corner: below zero the first.
 * @property {number[]} parts Each row's part in coskewness, from −1 to 1.
 * @property {string} header The first line of a CSV of these rows.
 */

/**
 * @typedef {object} Step
 * @property {[number, number]} counts
 * @property {[string, string]} readout
 * @property {string} reading
 * @property {number | null} point Its place on the curve.
 */

/**
 * @typedef {object} Curve
 * @property {number[]} u
 * @property {number[]} alpha
 * @property {number[]} lower
 * @property {number[]} upper
 * @property {number[]} bandLower
 * @property {number[]} bandUpper
 * @property {number[]} clear The corner that is heavier beyond chance, or −1.
 * @property {string} level
 */

/**
 * @typedef {object} GapMap Each table is indexed by u, then by v.
 * @property {number[]} grid
 * @property {number[][]} counts
 * @property {number[][]} gaps
 * @property {number[][]} clear
 * @property {number[][]} outline
 * @property {number} reach The gap that takes full colour.
 * @property {number} pale
 * @property {Record<"rectangle" | "within" | "beyond" | "side" | "even", string>} forms
 */

/**
 * @typedef {object} Timeline
 * @property {[number, number]} span
 * @property {[number, number]} period
 * @property {number[]} when The joint days outside the period.
 * @property {number[]} entries
 */

/**
 * @typedef {object} Extras
 * @property {Pin[]} pins
 * @property {Note[]} notes
 * @property {boolean} [hasPeriod]
 * @property {string} [periodNote]
 * @property {string} [brushNote] Where there is no server.
 */

/**
 * @typedef {{label: string, colour: string, dash: string, curve?: Curve, problem?: string}} Pin
 * @typedef {{text: string, kind: string, cure: string, event: Ask}} Note
 * @typedef {Partial<Record<"label"|"value"|"line"|"subject"|"detail"|"doubts", string>>} Cost
 * @typedef {Record<string, string | number | null>} Ask `ui/explore/events.py` answers it.
 * @typedef {{size: number, colour: string, scale: string, mirror: string}} Choices
 */

/**
 * @typedef {object} Pointing What the hand has picked. It ends with the data.
 * @property {number | null} point A row.
 * @property {[number, number] | null} cell
 * @property {number[]} chosen Rows.
 * @property {[number, number] | null} brush
 */

/** @typedef {{data: Data, extras: Extras, cost: Cost | null} & Choices & Pointing} State */

/**
 * @typedef {object} Server
 * @property {(event: Ask) => void} send
 * @property {() => void} saveFile
 */

export {};
