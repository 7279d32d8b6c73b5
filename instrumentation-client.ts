// Next.js runs this in the browser before React takes over the page.
import { surviveTranslation } from "@/components/survive-translation";

surviveTranslation();
