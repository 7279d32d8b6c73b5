import { readPlan } from "../extraction/plan";
import { ModelFailure, requireModel } from "./ask-model";
import { answerQuestion } from "./fill-gaps";

const TRIAL = {
  fields: readPlan({ order_number: "string" }),
  pageText: "Thank you for your order.\nOrder number: A-4821",
  conventions: { baseUrl: undefined, decimalMark: undefined },
};

function adviceFor(error: unknown): string {
  const status = error instanceof ModelFailure ? error.modelStatus : undefined;
  if (status === 401 || status === 403) return "Check PARSER_MODEL_KEY.";
  if (status === 404)
    return "Check that PARSER_MODEL names a model it has, and that PARSER_MODEL_URL ends in /v1.";
  return "Check PARSER_MODEL_URL and PARSER_MODEL.";
}

/** Has the model read one field from two lines of text, as a customer's request would. */
export async function checkModel(): Promise<{ status: "ok" | "failed"; detail: string }> {
  try {
    const answer = await answerQuestion(TRIAL, {
      workspaceId: "doctor",
      signal: new AbortController().signal,
    });
    const { model } = requireModel();
    return answer.order_number === "A-4821"
      ? { status: "ok", detail: `${model} read a trial page correctly.` }
      : {
          status: "failed",
          detail: `${model} answered, but misread a trial page. Try another PARSER_MODEL.`,
        };
  } catch (error) {
    return { status: "failed", detail: `${(error as Error).message} ${adviceFor(error)}` };
  }
}
