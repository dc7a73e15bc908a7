/** Tells a worker to look at a job. What there is to do, the worker works out from the log. */
export interface Ticket {
  /** The job's id. */
  readonly id: string;
}

/**
 * Hands due jobs to workers. A queue may lose a ticket or give one out twice: the dispatcher adds
 * it again for as long as the job is due, and the log lets only one worker start it.
 */
export interface JobQueue {
  /** Does nothing while a ticket with this id is waiting or being worked on. */
  add(ticket: Ticket): Promise<void>;

  /**
   * Starts taking tickets, oldest first and at most `concurrency` at once. A ticket is used up
   * when `handle` settles, either way. If the process dies first, it is given out again.
   */
  work(handle: (ticket: Ticket) => Promise<void>, concurrency: number): void;

  /** Takes no more tickets, and waits for those in hand. The others stay for the next start. */
  close(): Promise<void>;
}
